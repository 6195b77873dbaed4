package dynamics

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	systems "github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses/signals"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// EstimateByFullNetwork estimates G(s) through a model of low order that has every link. It is for records that are
// too short to show G without a model, and starts from a rate. It returns false if no such model can be fitted.
func EstimateByFullNetwork(all []experiment.Record, rate float64) (signals.Estimate, bool) {
	p := len(all[0].Inputs)
	f, _ := newRecordFitter(all, true, 0)
	network := &systems.Network{Omega: []float64{0}, Damping: rate}
	var links []search.Link
	for to := range p {
		network.P = append(network.P, []complex128{0})
		for _, from := range list.Without(list.Range(p), []int{to}) {
			links, network.Q = append(links, search.Link{From: from, To: to}), append(network.Q, []complex128{0})
		}
	}
	x, near, err := f.fitFrom(context.Background(), network, links)
	if err != nil {
		return nil, false
	}
	// The replicates lie round the fit as its errors say, in directions that sum to nothing.
	rng, count := rand.New(rand.NewPCG(1, 1)), len(near.factor)
	draws := list.MapRows(linalg.NewMatrix[bool](signals.Replicates, count), func(bool) float64 { return rng.NormFloat64() })
	mean := estimate.Means(draws)
	const small = 1e-5 // so that G moves in proportion
	moved := list.Map(draws, func(draw []float64) model {
		floats.Sub(draw, mean)
		floats.Scale(small, draw)
		m := x.clone()
		rates{fastest: math.Inf(1)}.move(m.parameters(), near.factor.Solve(draw))
		return m
	})
	// The points of G follow from the same few parameters, so each may count for only its part.
	spread := signals.Replicates / math.Sqrt(signals.Replicates-1) * math.Sqrt(signals.ShortPoints/2.0) / small
	return func(s complex128) [][][]complex128 {
		centre := x.responses(s, x.model)
		return list.Map(moved, func(m model) [][]complex128 {
			g := m.responses(s, x.model)
			for i, row := range g {
				cmplxs.Sub(row, centre[i])
				cmplxs.AddScaledTo(row, centre[i], complex(spread, 0), row)
			}
			return g
		})
	}, true
}

// responses returns G(s), or zeros at a pole. It takes P from another model: errors in P say nothing of links, and would drown those in Q.
func (m model) responses(s complex128, direct model) [][]complex128 {
	p := len(m)
	loop, inputs := numeric.Identity[complex128](p, p), numeric.Identity[complex128](p, p)
	for i, r := range m {
		inputs[i][i] = direct[i].at(i, ownInput, s)
		for _, j := range list.Without(list.Range(p), []int{i}) {
			loop[i][j] = -r.at(i, j, s)
		}
	}
	if g, ok := linalg.SolveSquare(loop, inputs); ok {
		return g
	}
	return linalg.NewMatrix[complex128](p, p)
}
