package predict

import (
	"errors"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Saturation says how far responses may fail to add up. As in the fit, what each link relays departs from
// proportion by a share, and the departure travels on along the links.
type Saturation struct {
	share   float64
	links   []search.Link
	weights []float64
	spread  numeric.Matrix // (I − Q)⁻¹
}

// NewSaturation takes the steady-state network that was fitted to g.
func NewSaturation(share float64, g *responses.G, n *model.Network) (Saturation, error) {
	if n == nil {
		return Saturation{}, errors.New("the result lacks its network; run the reconstruction again")
	}
	links, err := g.Structure(n.Links)
	if err != nil {
		return Saturation{}, err
	}
	unit := *n
	unit.P = slices.Repeat([][]complex128{slices.Repeat([]complex128{1}, max(len(n.Omega), 1))}, len(g.Nodes))
	spread, err := unit.Responses()
	if err != nil {
		return Saturation{}, err
	}
	return Saturation{share, links, n.Weights, spread.Matrices[0][0]}, nil
}

// deviations returns each node's standard deviation, for the nodes' squared activities.
func (s Saturation) deviations(squares []float64) []float64 {
	relayed, deviations := make([]float64, len(squares)), make([]float64, len(squares))
	for k, link := range s.links {
		relayed[link.To] += s.weights[k] * s.weights[k] * squares[link.From]
	}
	for i := range deviations {
		variance := 0.0
		for k := range relayed {
			variance += numeric.AbsSquared(s.spread.At(i, k)) * relayed[k]
		}
		deviations[i] = s.share * math.Sqrt(variance)
	}
	return deviations
}
