package predict

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
)

func TestSaturationArisesInLinksAndTravelsDownAChain(t *testing.T) {
	chain := &model.Network{
		Nodes: []string{"A", "B", "C"}, Links: []experiment.Link{{From: "A", To: "B"}, {From: "B", To: "C"}},
		Weights: []float64{0.5, -0.8}, Q: [][]complex128{{0.5}, {-0.8}},
	}
	s, err := NewSaturation(0.1, &responses.G{Nodes: chain.Nodes}, chain)
	if err != nil {
		t.Fatal(err)
	}
	// At A = 2 and B = 1, B's input is 1. C's is −0.8, and it inherits as much from B.
	if got := s.deviations([]float64{4, 1, 0.64}); !floats.EqualApprox(got, []float64{0, 0.1, 0.08 * math.Sqrt2}, 1e-12) {
		t.Error(got)
	}
}
