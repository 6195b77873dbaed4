package screens

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// network has its targets first. Only they have links out.
type network struct {
	names   []string
	targets int
	out     [][]effect // by target
}

// effect is a link's weight, or a total effect, on a gene's logarithm.
type effect struct {
	gene int
	size float64
}

// drawNetwork keeps the weights into a target below 1 in sum, so that it is stable at any size.
func (s Screen) drawNetwork(rng *rand.Rand) *network {
	const weakest, mostInAll = 0.3, 0.95
	n := &network{targets: s.Targets, out: make([][]effect, s.Targets)}
	for gene := range s.Targets + s.Readouts {
		name, sources := fmt.Sprint("R", gene-s.Targets+1), rng.IntN(3)
		if gene < s.Targets {
			name, sources = fmt.Sprint("T", gene+1), 1+rng.IntN(2)
		}
		n.names = append(n.names, name)
		for taken := []int{gene}; len(taken) <= min(sources, s.Targets-1); {
			if from := rng.IntN(s.Targets); !slices.Contains(taken, from) {
				size := weakest + (min(mostInAll/float64(sources), 0.7)-weakest)*rng.Float64()
				n.out[from], taken = append(n.out[from], effect{gene, float64(2*rng.IntN(2)-1) * size}), append(taken, from)
			}
		}
	}
	return n
}

// effectsOf passes a unit push on a target along the links, until what is left is negligible.
func (n *network) effectsOf(target int) (effects []effect) {
	const negligible = 1e-5
	totals, pending := make([]float64, len(n.names)), make([]float64, len(n.names))
	pending[target] = 1
	for isMoving := true; isMoving; {
		isMoving = false
		for gene, size := range pending {
			if math.Abs(size) < negligible {
				continue
			}
			totals[gene], pending[gene], isMoving = totals[gene]+size, 0, true
			for k := 0; gene < n.targets && k < len(n.out[gene]); k++ {
				pending[n.out[gene][k].gene] += size * n.out[gene][k].size
			}
		}
	}
	for gene, size := range totals {
		if size != 0 {
			effects = append(effects, effect{gene, size})
		}
	}
	return effects
}

func (n *network) truth() []byte {
	text := []byte("from,to,weight\n")
	for from, links := range n.out {
		for _, link := range links {
			text = fmt.Appendf(text, "%s,%s,%.4f\n", n.names[from], n.names[link.gene], link.size)
		}
	}
	return text
}
