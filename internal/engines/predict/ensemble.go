package predict

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Ensemble predicts for any design. It averages over networks, each with an additive model of what it leaves unexplained.
type Ensemble struct {
	networks []*network
	count    int // of perturbations
	rest     *additive
}

// NewEnsemble takes responses with a design, and each node's noise. Without draws it is the additive model alone.
func NewEnsemble(g *responses.G, draws []sampler.Draw, noise []float64) *Ensemble {
	if draws == nil {
		draws = []sampler.Draw{{Targets: make([]sampler.TargetEffect, len(g.Design.Targets()))}}
	}
	e := &Ensemble{networks: networksOf(g, draws), count: len(g.Design.Perturbations), rest: newAdditive(g, noise)}
	doses, readings := linalg.Transpose(g.Design.Doses()), g.Readings()
	for _, n := range e.networks {
		e.rest.addResiduals(readings, list.Map(doses, func(amounts []float64) []float64 { fitted, _ := n.solve(amounts); return fitted }))
	}
	e.rest.weighSpreads()
	return e
}

func networksOf(g *responses.G, draws []sampler.Draw) []*network {
	targets := g.Design.Targets()
	return list.Map(draws, func(d sampler.Draw) *network { return newNetwork(d, len(g.Nodes), targets) })
}

// Predict implements Predictor.
func (e *Ensemble) Predict(doses []experiment.Dose) (o Outcome) {
	amounts := dense(doses, e.count)
	readings := list.Map(e.networks, func(n *network) []float64 { readings, _ := n.solve(amounts); return readings })
	for i, draws := range linalg.Transpose(readings) {
		more, doubt, noise := e.rest.predict(i, doses)
		mean, deviation := summarise(floats.AddTo(draws, draws, more))
		o.add(mean, math.Hypot(deviation, doubt), noise)
	}
	return o
}

// Passed returns what each node passes on in each condition of the data, by the networks alone.
func Passed(g *responses.G, draws []sampler.Draw) [][]float64 {
	networks := networksOf(g, draws)
	return linalg.Transpose(list.Map(linalg.Transpose(g.Design.Doses()), func(amounts []float64) []float64 {
		passed := list.Map(networks, func(n *network) []float64 { _, passed := n.solve(amounts); return passed })
		return list.Map(linalg.Transpose(passed), estimate.Median)
	}))
}

// Responses returns those of one network, without noise, by node and condition of the data.
func Responses(g *responses.G, draw sampler.Draw) [][]float64 {
	n := newNetwork(draw, len(g.Nodes), g.Design.Targets())
	return linalg.Transpose(list.Map(linalg.Transpose(g.Design.Doses()), func(amounts []float64) []float64 {
		readings, _ := n.solve(amounts)
		return readings
	}))
}

// summarise pulls the outer draws in to the 95% interval first, since strong loops give them no mean.
func summarise(draws []float64) (mean, deviation float64) {
	const tail = 0.025
	slices.Sort(draws)
	outer := int(tail * float64(len(draws)))
	low, high := draws[outer], draws[len(draws)-1-outer]
	mean = stat.Mean(list.Map(draws, func(x float64) float64 { return min(max(x, low), high) }), nil)
	return mean, (high - low) / (2 * z95)
}

// Decode reads the draws that a result stores, and refuses those that do not fit the responses.
func Decode(g *responses.G, stored []byte) (draws []sampler.Draw, err error) {
	nodes, targets := len(g.Nodes), len(g.Design.Targets())
	isDamaged := func(d sampler.Draw) bool {
		return len(d.To) != len(d.From) || len(d.Weights) != len(d.From) || len(d.Targets) != targets || floats.HasNaN(d.Weights) ||
			slices.ContainsFunc(d.From, func(from int) bool { return from < 0 || from >= nodes+len(g.Design.Perturbations) }) ||
			slices.ContainsFunc(d.To, func(to int) bool { return to < 0 || to >= nodes })
	}
	if json.Unmarshal(stored, &draws) != nil || len(draws) == 0 || slices.ContainsFunc(draws, isDamaged) {
		return nil, errors.New("the result's ensemble of networks is missing or damaged; get it again from Reconstruct")
	}
	return draws, nil
}
