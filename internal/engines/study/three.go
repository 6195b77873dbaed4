package study

import (
	"math"
	"math/bits"
)

// The paper's study is a million problems of three nodes, so they have closed
// forms of their own that allocate nothing. A test holds them to solveAny.

// column3 is a column's δ² with 0, 1 and 2 links dropped, and the structure bits
// that go. With two links, the best subsets are also the greedy ones.
type column3 struct {
	costs   [3]float64
	dropped [3]uint
}

// path3 is δ² and the structure, by number of links. Link j → i is bit 3i + j.
type path3 struct {
	costs      [7]float64
	structures [7]uint
}

const allLinks3 = 0b011_101_110

// solveThree reports false where normal equations would be too coarse.
func solveThree(replicates [][][]float64, structure [][]bool) (found outcome, ok bool) {
	columns, ok := columnsOfThree(replicates)
	if !ok {
		return 0, false
	}
	var truth uint
	for at := range 9 {
		if structure[at/3][at%3] {
			truth |= 1 << at
		}
	}
	links := bits.OnesCount(truth)
	if m2 := greedyOfThree(&columns); m2.structures[links] == truth {
		found |= onPathM2 | solvedM2.when(m2.byCurvature() == links)
	}
	if m1 := exhaustiveOfThree(&columns); m1.structures[links] == truth {
		found |= onPathM1 | solvedM1.when(m1.byCurvature() == links) | solvedM0.when(m1.byAIC(9*len(replicates)) == links)
	}
	return found, true
}

func columnsOfThree(replicates [][][]float64) (columns [3]column3, ok bool) {
	var h, sum, w [3][3]float64 // GᵀG, ΣG and the inverse of the first
	for _, g := range replicates {
		for i, row := range g {
			for j := range 3 {
				sum[i][j] += row[j]
				for k := range 3 {
					h[j][k] += row[j] * row[k]
				}
			}
		}
	}
	for j := range 3 {
		for k := range 3 {
			w[j][k] = h[(j+1)%3][(k+1)%3]*h[(j+2)%3][(k+2)%3] - h[(j+1)%3][(k+2)%3]*h[(j+2)%3][(k+1)%3]
		}
	}
	det, n := h[0][0]*w[0][0]+h[0][1]*w[0][1]+h[0][2]*w[0][2], float64(len(replicates))
	rounding := 0x1p-52 * n * h[0][0] * h[1][1] * h[2][2] / det
	for j := range 3 {
		var x [3]float64
		full := n
		for k := range 3 {
			x[k] = (w[k][0]*sum[j][0] + w[k][1]*sum[j][1] + w[k][2]*sum[j][2]) / det
			full -= x[k] * sum[j][k]
		}
		if !(det > 0 && full > 1e5*rounding) {
			return columns, false
		}
		a, b := (j+1)%3, (j+2)%3
		if x[b]*x[b]/w[b][b] < x[a]*x[a]/w[a][a] {
			a, b = b, a
		}
		columns[j] = column3{
			costs:   [3]float64{full, full + x[a]*x[a]*det/w[a][a], n - sum[j][j]*sum[j][j]/h[j][j]},
			dropped: [3]uint{0, 1 << (3*a + j), 1<<(3*a+j) | 1<<(3*b+j)},
		}
	}
	return columns, true
}

// offer keeps the structure that drops so many links from each column, if it is the best of its size.
func (p *path3) offer(columns *[3]column3, counts [3]int) {
	links, cost, structure := 6, 0.0, uint(allLinks3)
	for j, count := range counts {
		links -= count
		cost += columns[j].costs[count]
		structure &^= columns[j].dropped[count]
	}
	if p.costs[links] == 0 || cost < p.costs[links] {
		p.costs[links], p.structures[links] = cost, structure
	}
}

func exhaustiveOfThree(columns *[3]column3) (path path3) {
	for way := range 27 {
		path.offer(columns, [3]int{way % 3, way / 3 % 3, way / 9})
	}
	return path
}

func greedyOfThree(columns *[3]column3) (path path3) {
	var counts [3]int
	for range 7 {
		path.offer(columns, counts)
		next, least := 0, math.Inf(1)
		for j, count := range counts {
			if count < 2 && columns[j].costs[count+1]-columns[j].costs[count] < least {
				next, least = j, columns[j].costs[count+1]-columns[j].costs[count]
			}
		}
		counts[next]++
	}
	return path
}

func (p *path3) byCurvature() (selected int) {
	var first [8]float64
	for links := 1; links < 7; links++ {
		first[links] = 1 - math.Sqrt(p.costs[links]/p.costs[links-1])
	}
	for links := 1; links < 7; links++ {
		if first[links]-first[links+1] > max(first[selected]-first[selected+1], 0) {
			selected = links
		}
	}
	return selected
}

func (p *path3) byAIC(observations int) (selected int) {
	least := math.Inf(1)
	for links, cost := range p.costs {
		if aic := float64(observations)*math.Log(cost) + 2*float64(links); aic < least {
			selected, least = links, aic
		}
	}
	return selected
}
