package words

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	smallGap       = 0.01 // typical measurement error is larger than this
	largeUnitRatio = 30   // one node then weighs about 1,000 times another in δ²
	largeNoise     = 0.15 // exact recovery is rare beyond this, even with three nodes
	lowConfidence  = 0.3
)

// Warnings says where the data, or the rule on these data, cannot be trusted. It starts with those of the data as given.
func Warnings(given *responses.G, o *reconstruct.Outcome, rule string) []string {
	s, g := sentences(slices.Clone(given.Warnings)), o.G
	if given.Design != nil {
		s = slices.Clone(g.Warnings) // which has any from deriving G too
	}
	if o.Uneven != nil {
		s.addf("The replicates perturb %s with unequal strength or sign. One network cannot fit them as they are, so this result is unreliable. "+
			"Use %s to divide each experiment by its own node's response, or use the default method.", g.Names(o.Uneven), responses.RescaleOption)
	}
	if g.Design == nil {
		s = append(s, conditioningWarnings(g, o.Problem)...)
	}
	if given.Inputs == nil && given.Design == nil { // those read from files were judged as G was derived
		s = append(s, list.Without(given.UnmovedWarnings(), s)...)
	}
	if o.Posterior != nil {
		return s
	}
	return slices.Concat(s, leastSquaresWarnings(g, o.Problem), selectionWarnings(o, rule))
}

func conditioningWarnings(g *responses.G, problem *search.Problem) (s sentences) {
	if weakest := problem.Conditioning(); weakest.Gap < smallGap {
		cause, remedy := dependence(g, weakest)
		s.addf("The responses are badly conditioned%s: to within %.2g%%, %s. Errors of that size can change the links of these nodes; %s.",
			g.AtFrequency(weakest.Frequency), 100*weakest.Gap, cause, remedy)
	}
	return s
}

// leastSquaresWarnings says what misleads δ, on which M0, M1 and M2 rest.
func leastSquaresWarnings(g *responses.G, problem *search.Problem) (s sentences) {
	sizes := make([]float64, len(g.Nodes))
	for _, m := range slices.Concat(g.Matrices...) {
		for i, row := range slices.Concat(m.Re, m.Im) {
			sizes[i%len(sizes)] = max(sizes[i%len(sizes)], floats.Norm(row, math.Inf(1)))
		}
	}
	large, small := floats.MaxIdx(sizes), floats.MinIdx(sizes)
	if ratio := sizes[large] / sizes[small]; ratio > largeUnitRatio && cmp.Or(g.Transform, responses.Difference) == responses.Difference {
		s.addf("The responses of %s are about %.3g times those of %s. If that reflects their units, the result depends on those units; "+
			"with levels and a control, %s removes them.",
			g.Nodes[large], ratio, g.Nodes[small], phrase.Option("transform relative", "Transform: dsfkit.Relative"))
	}
	if g.Replicates() == 1 {
		return s
	}
	// The standard deviation of the entries of Λ in G = (I + Λ)G_t.
	noise := problem.FullDelta() / float64(len(g.Nodes)) / math.Sqrt(float64(g.Replicates()-1)*floats.Sum(g.Weights))
	if noise == 0 {
		s.addf("The replicates agree exactly, so the data were treated as free of noise. If they are copies of one measurement, " +
			"give it only once.")
	} else if noise > largeNoise {
		s.addf("The replicates disagree strongly, as they would with %.0f%% noise. Real links are easily missed at that level, "+
			"so a missing link here does not show that there is none.", 100*noise)
	}
	return s
}

// selectionWarnings checks the rule against the evidence rule, which has neither of the others' blind spots.
func selectionWarnings(o *reconstruct.Outcome, rule string) (s sentences) {
	path, links, last := o.Path, o.Selection.Links, len(o.Path.Delta)-1
	if last == 0 {
		return nil // prior knowledge left no choice
	}
	// Without replicates only an exact fit by fewer links shows that there is no noise.
	noNoiseEstimate := o.G.Replicates() == 1 && path.Delta[last] == 0 && path.Delta[last-1] > 0
	switch fullest := links == len(path.Order); {
	case noNoiseEstimate && fullest && rule != reconstruct.Evidence:
		s.addf("With one replicate the fully connected network fits any data perfectly, noise included, so this rule always selects it "+
			"and its confidence means nothing. Add a replicate, or use the default method. The evidence rule selects %s here.",
			phrase.Count(o.ByEvidence, "link"))
	case noNoiseEstimate && (fullest || links == path.MinLinks):
		s.addf("With one replicate there is no measure of the noise, and no set of links stands out from the rest: " +
			"they could all be real, or all be noise. Add a replicate.")
	case noNoiseEstimate:
		s.addf("With one replicate there is no direct measure of the noise, so the weakest effects were taken to be noise. " +
			"A weak real link can be missed; a second replicate would tell.")
	case o.ByEvidence == path.MinLinks && links > path.MinLinks:
		s.addf("No link that the search added explains more than noise would, so these links may all be false. " +
			"This rule seldom or never selects a network without links; the evidence rule does so here.")
	}
	if confidence := slices.Max(o.Selection.Support); confidence < lowConfidence && rule != reconstruct.AIC && rule != reconstruct.AICc {
		s.addf("No structure stands out clearly (confidence %.2f). Look at the runners-up, and add replicates if you can.", confidence)
	}
	return s
}

// Explain rewords an engine's error with the names of g's nodes, and a remedy.
func Explain(g *responses.G, err error) error {
	useM2 := phrase.Option("method m2", "Method: dsfkit.M2")
	if err != nil && g.Design != nil { // the searches number the nodes of G
		if square, noG := g.Square(); noG == nil {
			g = square
		}
	}
	if rank, ok := errors.AsType[*search.RankError](err); ok {
		cause, remedy := dependence(g, rank.Dependence)
		return g.Errorf("the responses are singular%s, so no network follows from them: %s; %s", g.AtFrequency(rank.Frequency), cause, remedy)
	}
	if input, ok := errors.AsType[*search.InputError](err); ok {
		return g.Errorf("perturbing %s shows no direct effect on %[1]s, so the strength of links into it is undefined; "+
			"check which condition perturbs which node with %s, and if replicates push it in opposite directions use %s",
			g.Nodes[input.Node], phrase.Option("perturb", "Perturbs"), responses.RescaleOption)
	}
	if size, ok := errors.AsType[*search.SizeError](err); ok {
		return g.Errorf("the exhaustive methods M0 and M1 take at most %d nodes, or %d undecided links from each, and %s has %d; "+
			"use M2, the greedy search, with %s", search.MaxExhaustiveNodes, search.MaxExhaustiveNodes-1, g.Nodes[size.Node], size.Undecided, useM2)
	}
	if errors.Is(err, sampler.ErrOverflow) {
		return g.Errorf("%w; use %s if the perturbations differ in strength, or else %s", err, responses.RescaleOption, useM2)
	}
	return err
}

func dependence(g *responses.G, d search.Dependence) (cause, remedy string) {
	switch names, alone := g.Names(d.Nodes), len(d.Nodes) == 1; {
	case alone && d.Rows:
		return names + " does not respond to any perturbation", "check its measurement, or leave the node out"
	case alone:
		return "perturbing " + names + " changed nothing", "repeat that experiment, or leave the node out"
	case d.Rows:
		return "the readouts of " + names + " move together, so that one follows from the rest",
			"look for a copied row or for values normalised to a fixed sum, or leave one of these nodes out"
	default:
		return "the effects of perturbing " + names + " cannot be told apart",
			"look for a copied experiment, for levels read as responses or for nodes in very different units, or leave one of these nodes out"
	}
}
