package dsfkit

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

var rescaleOption = phrase.Option("rescale", "Rescale")

// Up to this size a second factorisation takes no time to speak of.
const cheapTrialNodes = 50

// prepare factorises the data, rescaled if the options say so. If they do not and
// the replicates call for it, it warns.
func prepare(ctx context.Context, data *Data, options Options) (input, error) {
	problem, err := data.problemWith(ctx, options.Threads)
	if err != nil {
		return input{}, err
	}
	if options.Rescale {
		return rescale(ctx, data, options.Threads)
	}
	given := input{data: data.clone(), problem: problem}
	if data.replicates() == 1 || options.Method == Auto || len(data.Nodes) > cheapTrialNodes && !data.ownResponsesScatter() {
		return given, nil
	}
	uneven, opposed := data.unevenNodes()
	// Rescaling is only a trial here, and dataWarnings names an unmoved node.
	if rescaled, err := rescale(ctx, data, options.Threads); err == nil && improves(given, rescaled, opposed) {
		given.warnings = []string{fmt.Sprintf("The replicates perturb %s with unequal strength or sign. One network cannot fit them as they are, so this result is unreliable. Use %s to divide each experiment by its own node's response, or use the default method.", data.names(uneven), rescaleOption)}
	}
	return given, nil
}

// rescale divides each experiment by the response of the node that it perturbs.
func rescale(ctx context.Context, data *Data, threads int) (input, error) {
	if unmoved := data.unmovedNodes(); unmoved != nil {
		return input{}, data.blame(fmt.Errorf("perturbing %s left that node unchanged in a replicate, so there is nothing to rescale by; leave that replicate out, or do without %s", data.names(unmoved), rescaleOption))
	}
	d := data.withResponses(func(m Matrix, i, j int) complex128 { return m.at(i, j) / m.at(j, j) })
	d.Rescaled = true
	problem, err := d.problemWith(ctx, threads)
	return input{data: d, problem: problem}, err
}

// improves reports whether rescaling removes more of the scatter between
// replicates than chance would. Of the p numbers in an experiment it takes
// away one, which gives an F test. Opposite signs need no test.
func improves(given, rescaled input, opposed bool) bool {
	const significance = 1e-3
	before, after := given.problem.FullDelta(), rescaled.problem.FullDelta()
	if after >= before {
		return false
	}
	p := float64(len(given.data.Nodes))
	removed := given.problem.Multiplicity() * float64(given.data.replicates()-1) * p
	return opposed || mathext.RegIncBeta(removed*(p-1)/2, removed/2, (after/before)*(after/before)) < significance
}

// ownResponsesScatter reports whether replicates differ clearly more in the nodes'
// own responses than in the others, as they must if their strengths differ.
func (d *Data) ownResponsesScatter() bool {
	var own, all float64
	for _, replicates := range d.Responses {
		for _, m := range replicates[1:] {
			for i, row := range m.Re {
				first := replicates[0].Re[i]
				own += (row[i] - first[i]) * (row[i] - first[i])
				for j, x := range row {
					all += (x - first[j]) * (x - first[j])
				}
			}
		}
	}
	return own*float64(len(d.Nodes)) > 2*all
}

// unevenNodes lists the nodes whose own response varies most between
// replicates, and reports whether any changes sign.
func (d *Data) unevenNodes() (nodes []int, opposed bool) {
	spreads := make([]float64, len(d.Nodes))
	for _, replicates := range d.Responses {
		for _, m := range replicates[1:] {
			for j := range spreads {
				ratio := m.at(j, j) / replicates[0].at(j, j)
				spreads[j], opposed = max(spreads[j], cmplx.Abs(cmplx.Log(ratio))), opposed || real(ratio) < 0
			}
		}
	}
	least := min(slices.Max(spreads)/2, math.Log(1.5))
	for j, spread := range spreads {
		if spread >= least {
			nodes = append(nodes, j)
		}
	}
	return nodes, opposed
}

// unmovedNodes lists the nodes whose own perturbation ever left them unchanged.
func (d *Data) unmovedNodes() (nodes []int) {
	all := slices.Concat(d.Responses...)
	for j := range d.Nodes {
		if slices.ContainsFunc(all, func(m Matrix) bool { return m.at(j, j) == 0 }) {
			nodes = append(nodes, j)
		}
	}
	return nodes
}
