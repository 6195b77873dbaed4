package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// tally sums what one chain saw, in the layers' units.
type tally struct {
	sweeps        float64
	chances, odds [][]float64      // [to][from]
	links         map[[2]int]draws // of the sweeps in which a link was present
	direct        []draws          // by node
	// Of the first frequency:
	fitted, fittedSquares [][]float64
	variances             []float64
	// Over all frequencies:
	feedback, bend, misfit float64
}

func newTally(nodes int) *tally {
	return &tally{
		chances: zeros(nodes, nodes), odds: zeros(nodes, nodes), links: map[[2]int]draws{}, direct: make([]draws, nodes),
		fitted: zeros(nodes, nodes), fittedSquares: zeros(nodes, nodes), variances: make([]float64, nodes),
	}
}

func (t *tally) addState(layers []*layer) {
	first := layers[0]
	t.sweeps++
	for to, sources := range first.sources {
		for _, l := range layers {
			for k, from := range sources {
				t.links[[2]int{to, from}] = append(t.links[[2]int{to, from}], l.weights[to][k])
			}
			t.direct[to] = append(t.direct[to], l.direct[to])
		}
	}
	for _, l := range layers {
		t.feedback += l.feedback / float64(len(layers))
		t.misfit += l.misfit() / float64(len(layers))
		t.bend += math.Sqrt(l.curvature) / float64(len(layers))
	}
	floats.Add(t.variances, first.variances)
	for i, row := range product(first.fitted, first.colour) {
		offset := 0.0
		for node, z := range first.offsets {
			offset += real(first.at(first.spread[i], node) * z)
		}
		for j, x := range row[:len(first.offsets)] {
			if first.baseline != nil {
				x -= offset * first.baseline[j]
			}
			t.fitted[i][j] += x
			t.fittedSquares[i][j] += x * x
		}
	}
}

func (t *tally) merge(other *tally) {
	t.sweeps, t.feedback, t.bend = t.sweeps+other.sweeps, t.feedback+other.feedback, t.bend+other.bend
	t.misfit += other.misfit
	floats.Add(t.variances, other.variances)
	for i := range t.chances {
		floats.Add(t.chances[i], other.chances[i])
		floats.Add(t.odds[i], other.odds[i])
		floats.Add(t.fitted[i], other.fitted[i])
		floats.Add(t.fittedSquares[i], other.fittedSquares[i])
		t.direct[i] = append(t.direct[i], other.direct[i]...)
	}
	for key, theirs := range other.links {
		t.links[key] = append(t.links[key], theirs...)
	}
}

func (t *tally) isFinite() bool {
	sum := t.misfit + floats.Sum(t.variances)
	for i := range t.chances {
		sum += floats.Sum(t.chances[i]) + floats.Sum(t.fittedSquares[i])
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// deviation is the standard deviation of count numbers with the given sums.
func deviation(sum, squares, count float64) float64 {
	return math.Sqrt(max(squares-sum*sum/count, 0) / max(count-1, 1))
}
