package signals

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
)

const (
	// Replicates is the number of folds, whose jackknife values stand for replicates.
	Replicates = 4
	// Each fold has so many stretches, spread over the samples.
	stretches = 8
	// mostDrift is the highest degree of a run's drift.
	mostDrift = 3
)

// regression holds the sums of some nodes that were read at the same times. The columns of a run are its
// powers of time, its free responses, each input's filters, and the nodes' readings.
type regression struct {
	basis
	inputs, samples int
	nodes           []int
	// sums is by run and fold, with nil for none.
	sums [][Replicates]*gram.Sums
}

// shape is which columns a fit uses: so many filters, and a drift of this degree.
type shape struct{ filters, drift int }

func newRegression(records []experiment.Record, nodes []int, b basis) *regression {
	r := &regression{basis: b, inputs: len(records[0].Inputs), nodes: nodes, sums: make([][Replicates]*gram.Sums, len(records))}
	total, size, fastest := CountReadings(records, nodes[0]), len(b), slices.Max(b)
	row := make([]float64, r.firstReading()+len(nodes))
	for n, record := range records {
		if record.Readings[nodes[0]] == nil {
			continue
		}
		free, filtered := row[mostDrift+1:][:size], slices.Collect(slices.Chunk(row[r.firstInput():r.firstReading()], size))
		for k, rate := range b { // as an impulse leaves them, so that the first few span their own free responses
			free[k] = math.Sqrt(2 * rate)
		}
		clear(row[r.firstInput():])
		levels := list.Map(nodes, func(i int) float64 { return meanOf(record.Readings[i]) })
		for k := range record.Times {
			if k > 0 {
				time := record.Times[k] - record.Times[k-1]
				b.advance(free, 0, time, fastest)
				for j, input := range record.Inputs {
					if input != nil {
						b.advance(filtered[j], input[k-1]-input[0], time, fastest)
					}
				}
			}
			if math.IsNaN(record.Readings[nodes[0]][k]) {
				continue
			}
			t := 2*(record.Times[k]-record.Times[0])/record.Duration() - 1
			copy(row, []float64{1, t, t * t, t * t * t})
			for place, i := range nodes {
				row[r.firstReading()+place] = record.Readings[i][k] - levels[place]
			}
			sums := &r.sums[n][r.samples*Replicates*stretches/total%Replicates]
			if *sums == nil {
				*sums = gram.New(len(row), len(row))
			}
			(*sums).Add(row, 1)
			r.samples++
		}
		for _, sums := range r.sums[n] {
			if sums != nil {
				sums.Flush()
			}
		}
	}
	return r
}

func (r *regression) firstInput() int   { return mostDrift + 1 + len(r.basis) }
func (r *regression) firstReading() int { return r.firstInput() + r.inputs*len(r.basis) }

func meanOf(readings []float64) (mean float64) {
	made := list.Filter(readings, func(x float64) bool { return !math.IsNaN(x) })
	for _, x := range made {
		mean += x / float64(len(made))
	}
	return mean
}

// CountReadings counts those of a node that are not missing.
func CountReadings(records []experiment.Record, node int) (count int) {
	for _, r := range records {
		count += len(r.Readings[node]) - list.Count(r.Readings[node], math.IsNaN)
	}
	return count
}

func (s shape) parameters(inputs, runs int) int { return inputs*s.filters + runs*(s.drift+1+s.filters) }

// solve leaves out one fold, or for −1 none. It returns the factor of the inputs' columns, and each node's sum of squared residuals.
func (r *regression) solve(s shape, without int) (gram.Factor, []float64) {
	from := func(first, count int) []int { return list.Range(first + count)[first:] }
	columns := append(from(0, s.drift+1), from(mostDrift+1, s.filters)...)
	own := len(columns)
	for j := range r.inputs {
		columns = append(columns, from(r.firstInput()+j*len(r.basis), s.filters)...)
	}
	columns = append(columns, from(r.firstReading(), len(r.nodes))...)
	total := gram.New(len(columns)-own, len(columns)-own)
	for _, folds := range r.sums {
		run, whole := gram.New(len(columns), len(columns)), make([]float64, own)
		for fold, sums := range folds {
			if sums == nil {
				continue
			}
			picked := sums.Pick(columns)
			if floats.Add(whole, picked.Squares[:own]); fold != without {
				run.Merge(picked, 0, 1)
			}
		}
		for k, square := range whole { // without a run's first stretch, its free responses are all but dependent
			run.Products[k][k] += 1e-8 * square
		}
		run.Eliminate(own)
		total.Merge(run, own, 1)
	}
	// A ridge worth a hundredth of a sample holds at 0 what no input excites, such as the frequencies between a multisine's.
	count := r.inputs * s.filters
	for k := range count {
		total.Products[k][k] += stat.Mean(total.Squares[k-k%s.filters:][:s.filters], nil) / float64(100*r.samples)
	}
	return total.Eliminate(count), total.Squares[count:]
}

// choose returns each node's shape by Akaike's criterion, corrected for small samples.
func (r *regression) choose() []shape {
	shapes, best := make([]shape, len(r.nodes)), slices.Repeat([]float64{math.Inf(1)}, len(r.nodes))
	for _, filters := range []int{2, 3, 4, 6, 8, 12, 16, 24} {
		for _, drift := range []int{0, 1, mostDrift} {
			s, n := shape{filters, drift}, float64(r.samples)
			k := float64(s.parameters(r.inputs, len(r.sums)))
			if filters > len(r.basis) || 2*k > n && s != (shape{2, 0}) {
				continue
			}
			_, squares := r.solve(s, -1)
			for place, sum := range squares {
				if score := n*math.Log(max(sum, 1e-300)) + 2*k*n/max(n-k-1, 1); score < best[place] {
					shapes[place], best[place] = s, score
				}
			}
		}
	}
	return shapes
}
