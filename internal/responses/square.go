package responses

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Square returns G proper: the response of each perturbed node to the perturbation of each alone. Without a design that is g itself.
// If some were never given alone, the combinations are taken apart by least squares, as G = YU⁺.
func (g *G) Square() (*G, error) {
	if g.Design == nil {
		return g, nil
	}
	nodes, err := g.pushedNodes()
	if err != nil {
		return nil, err
	}
	e := &experiment.Experiment{Readouts: g.Nodes, Nodes: nodes, Perturbations: g.Design.Perturbations, Weights: []float64{1}}
	e.Account = g.Copy()
	if hidden := list.Pick(g.Nodes, g.Unperturbed()); hidden != nil {
		e.Hidden = append(e.Hidden, hidden...)
		e.Notef("Never perturbed, so treated as hidden states here: %s.", phrase.List(hidden))
	}
	all := g.samples()
	e.Samples = list.Filter(all, func(s experiment.Sample) bool { return len(s.Doses) == 1 })
	alone := list.Distinct(list.Map(e.Samples, func(s experiment.Sample) int { return s.Doses[0].Perturbation }))
	if len(alone) < len(e.Perturbations) {
		if e.Samples, err = g.unmix(all, nodes); err != nil {
			return nil, err
		}
		e.Notef("The response to each perturbation alone was found from the combinations, by least squares.")
	} else if len(e.Samples) < len(all) {
		e.Warnf("Each perturbation was also given alone, so G leaves out the %s with combinations. The default method uses all.",
			phrase.Count(len(all)-len(e.Samples), "sample"))
	}
	for k := range e.Samples {
		e.Samples[k].Replicate = k
	}
	square, err := From(e, Options{})
	if err == nil && g.Control != nil {
		square.Control = list.Pick(g.Control, nodes)
	}
	if err == nil {
		square.Transform, square.InCycles = g.Transform, g.InCycles
	}
	return square, err
}

// pushedNodes lists the nodes of G, or says why the design's perturbations define none.
func (g *G) pushedNodes() (nodes []int, err error) {
	unmeasured := g.Unmeasured()
	for k, p := range g.Design.Perturbations {
		isCombined := func(c Condition) bool {
			return len(c.Doses) > 1 && slices.ContainsFunc(c.Doses, func(dose experiment.Dose) bool { return dose.Perturbation == k })
		}
		switch {
		case len(p.Targets) != 1:
			return nil, g.errNoG("%s has %s, and each perturbation needs one", p.Name, phrase.Count(len(p.Targets), "stated target"))
		case p.Targets[0].Action == experiment.Block:
			return nil, g.errNoG("%s blocks the links out of its target, and does not push it", p.Name)
		case p.Targets[0].Action == experiment.Knockout && slices.ContainsFunc(g.Design.Conditions, isCombined):
			return nil, g.errNoG("%s is a knockout, whose effect does not add to those that it is combined with", p.Name)
		case slices.Contains(unmeasured, p.Targets[0].Readout):
			return nil, g.errNoG("%s acts on %s, which is not measured", p.Name, g.Nodes[p.Targets[0].Readout])
		}
		nodes = append(nodes, p.Targets[0].Readout)
	}
	if nodes = slices.Compact(slices.Sorted(slices.Values(nodes))); len(nodes) < 2 {
		return nil, g.errNoG("only %s is perturbed", g.Names(nodes))
	}
	return nodes, nil
}

// KeepPushed reduces the responses of a network to the nodes of the G that follows from the data that it was fitted to.
func (g *G) KeepPushed(data *G) error {
	nodes, err := data.pushedNodes()
	if err == nil && !slices.Equal(g.Nodes, data.Nodes) {
		err = data.Errorf("the network has other nodes than its data; get the result again from Reconstruct")
	}
	if err == nil {
		g.Nodes, g.Matrices[0][0] = list.Pick(g.Nodes, nodes), numeric.FromReal(list.Submatrix(g.Matrices[0][0].Re, nodes, nodes))
	}
	return err
}

func (g *G) errNoG(format string, args ...any) error {
	return g.Errorf("M0, M1, M2, δ and the noise bound need G, the response to a push on each node alone, and it does not follow from "+
		"this design: %s; use the default method, which takes any design", fmt.Sprintf(format, args...))
}

// samples lists them by replicate, and within that by condition.
func (g *G) samples() (samples []experiment.Sample) {
	for k, readings := range g.Readings() {
		for c, values := range linalg.Transpose(readings) {
			if condition := g.Design.Conditions[c]; k < len(condition.Samples) {
				samples = append(samples, experiment.Sample{Place: condition.Samples[k], Doses: condition.Doses, Replicate: k, Values: values})
			}
		}
	}
	return samples
}

// unmix returns a sample for each perturbation alone: one from each replicate if all are complete, and otherwise one from all together.
func (g *G) unmix(samples []experiment.Sample, nodes []int) (singles []experiment.Sample, err error) {
	size, count := len(samples), len(g.Design.Perturbations)
	if size == g.Replicates()*g.Width() {
		size = g.Width()
	}
	for group := range slices.Chunk(samples, size) {
		doses := linalg.NewMatrix[float64](size, count)
		for e, s := range group {
			for _, dose := range s.Doses {
				doses[e][dose.Perturbation] = dose.Amount
			}
		}
		whole, rank := pseudoInverse(doses)
		if rank < count {
			return nil, g.errNoG("its conditions tell only %d of the %d perturbations apart", rank, count)
		}
		effects := unmeasured(1, count, len(g.Nodes), false)[0].Re
		for _, i := range nodes {
			readings := list.Map(group, func(s experiment.Sample) float64 { return s.Values[i] })
			made, inverse := list.Indices(size, func(e int) bool { return !math.IsNaN(readings[e]) }), whole
			if len(made) < size {
				inverse, _ = pseudoInverse(list.Pick(doses, made))
			}
			for k, row := range inverse {
				effects[k][i] = floats.Dot(row, list.Pick(readings, made))
			}
		}
		for k, values := range effects {
			singles = append(singles, experiment.Sample{Place: g.Design.Perturbations[k].Name, Doses: unitDose(k), Values: values})
		}
	}
	return singles, nil
}

// pseudoInverse returns nil unless the columns are independent.
func pseudoInverse(rows [][]float64) (inverse [][]float64, rank int) {
	const least = 1e-9 // of the largest singular value
	var svd mat.SVD
	if rows == nil || !svd.Factorize(numeric.Dense(rows), mat.SVDThin) {
		return nil, 0
	}
	if rank = svd.Rank(least); rank < len(rows[0]) {
		return nil, rank
	}
	var solved mat.Dense
	svd.SolveTo(&solved, numeric.Dense(numeric.Identity[float64](len(rows), len(rows))), rank)
	return numeric.Rows(&solved), rank
}
