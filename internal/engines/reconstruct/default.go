package reconstruct

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// feedbackShares lists the shares of feedback noise that each kind allows.
var feedbackShares = map[string][]float64{"additive": {0}, "feedback": {1}, "mixed": {0.25, 0.5, 0.75}}

// sample is the default method. Its path adds links by falling probability.
func (o *Outcome) sample(ctx context.Context, options Options, known search.Options) (err error) {
	if err := o.factorise(ctx, options.Threads); err != nil {
		return err
	}
	if o.Expected, err = reduce(o.G, options.Expected); err != nil {
		return err
	}
	if o.Posterior, err = runSampler(ctx, o.G, options, known, o.Expected); err != nil {
		return err
	}
	fit := &search.Fit{P: o.Posterior.Direct}
	if o.G.Design != nil {
		if o.Ensemble, err = json.Marshal(o.Posterior.Draws); err != nil { // which only NaN can cause
			return sampler.ErrOverflow
		}
		o.Limits, fit.P = findLimits(o.G, o.Posterior), directEffects(o.G, o.Posterior.Draws)
	}
	if panels := o.Posterior.Panels; panels > 0 {
		o.G.Notef("Most readouts were fitted in %s, given the perturbed nodes. The links into those are listed from a probability of %g.",
			phrase.Count(panels, "panel"), sampler.LeastListed)
	}
	o.Contradicted = o.contradicted()
	for _, link := range o.Posterior.Links {
		o.Ranked, o.Scores = append(o.Ranked, link.Link), append(o.Scores, link.Probability)
		if link.Selected() {
			fit.Q = append(fit.Q, link.Weights)
		}
	}
	open := list.Filter(o.Posterior.Links, func(link sampler.Link) bool { return link.Status == sampler.Open })
	chances := chancesOfBeingExact(list.Map(open, func(link sampler.Link) float64 { return link.Probability }))
	o.Selection, o.Network = search.Selection{Links: len(fit.Q), Support: chances}, model.NewNetwork(o.G, o.Ranked[:len(fit.Q)], fit)
	if o.Problem == nil {
		return nil
	}
	known.Progress = nil
	if o.Path, err = o.Problem.Along(ctx, o.Ranked, known); err != nil {
		return err
	}
	o.Network.Delta = o.Path.Delta[len(fit.Q)-o.Path.MinLinks]
	return cmp.Or(o.fitFullNetwork(), o.solveIfExact())
}

// factorise prepares for δ, at equal strengths. With a design it does so only if G follows for all nodes.
func (o *Outcome) factorise(ctx context.Context, threads int) error {
	square, err := o.G.Square()
	even := square
	if err == nil && len(square.Nodes) == len(o.G.Nodes) {
		if even, err = square.Equalised(); err == nil {
			o.Problem, err = even.Factorise(ctx, threads)
		}
	}
	if o.G.Design != nil {
		return ctx.Err()
	}
	if even != square {
		o.G.Notef("The replicates differ in strength or sign, so P, δ and the doses are for each experiment's first replicate.")
	}
	return err
}

func runSampler(
	ctx context.Context, g *responses.G, options Options, known search.Options, expected []Expectation,
) (*sampler.Posterior, error) {
	s := sampler.New(g, sampler.Options{
		Required: known.Required, Forbidden: known.Forbidden, Expected: indexed(g, expected),
		Feedback: feedbackShares[options.Noise], Linear: options.Linear, Seed: options.Seed, Sweeps: options.Sweeps, Brief: options.Brief,
	})
	if options.Noise != "" && !slices.Equal(s.Feedback, feedbackShares[options.Noise]) {
		return nil, g.Errorf("%s noise needs every node pushed and measured, which this design does not have; leave out %s",
			options.Noise, phrase.Option("noise", "Noise"))
	}
	return s.Run(ctx, options.Options)
}

// directEffects returns P: for each node, the effect of a unit dose of its first push, or else the level of its knockout.
func directEffects(g *responses.G, draws []sampler.Draw) [][]complex128 {
	direct := linalg.NewMatrix[complex128](len(g.Nodes), 1)
	for k, t := range g.Design.Targets() {
		effect := estimate.Median(list.Map(draws, func(d sampler.Draw) float64 { return d.Targets[k].Push + d.Targets[k].Level }))
		direct[t.Node][0] = cmp.Or(direct[t.Node][0], complex(effect, 0))
	}
	return direct
}

// solveIfExact solves for Q and P if the selected links fit all but exactly, since the
// error of a mean over random draws would then exceed that of the data.
func (o *Outcome) solveIfExact() (err error) {
	const exact = 1e-3 // of δ with the fewest links
	if o.Network.Delta > exact*o.Path.Delta[0] {
		return nil
	}
	if o.Network, err = model.Fit(o.G, o.Problem, o.Ranked[:o.Selection.Links]); err != nil {
		return err
	}
	for k, weight := range o.Network.Weights {
		link := &o.Posterior.Links[k]
		link.Low, link.High = min(link.Low, weight), max(link.High, weight)
	}
	return nil
}

// chancesOfBeingExact returns, for each n, the chance that the first n links exist and no others.
func chancesOfBeingExact(probabilities []float64) []float64 {
	chances, absent := []float64{1}, 1.0
	for n, probability := range probabilities {
		chances = append(chances, chances[n]*probability)
	}
	for n, probability := range slices.Backward(probabilities) {
		absent *= 1 - probability
		chances[n] *= absent
	}
	return chances
}

// LeastDoubt is how far a link's probability must be from both 0 and 1 for it to be in doubt.
const LeastDoubt = 0.1

// Doubts is what the default method is unsure of; see dsfkit.Verdict.
type Doubts struct {
	FalseLinks, MissedLinks float64
	Doubtful                []experiment.Link
	Repeat                  string
}

// Doubts needs a Posterior.
func (o *Outcome) Doubts() (d Doubts) {
	d.MissedLinks = o.Posterior.Unlisted
	for _, link := range o.Posterior.Links {
		if link.Selected() {
			d.FalseLinks += 1 - link.Probability
		} else {
			d.MissedLinks += link.Probability
		}
	}
	doubtful := list.Filter(o.Posterior.Links, func(l sampler.Link) bool { return min(l.Probability, 1-l.Probability) > LeastDoubt })
	variance := func(link sampler.Link) float64 { return link.Probability * (1 - link.Probability) }
	slices.SortStableFunc(doubtful, func(a, b sampler.Link) int { return cmp.Compare(variance(b), variance(a)) })
	worth := make([]float64, o.G.Width())
	for _, link := range doubtful {
		d.Doubtful = append(d.Doubtful, o.G.Name(link.Link))
		moves := o.Posterior.Fitted[link.From]
		if o.Limits != nil {
			moves = o.Limits.passed[link.From]
		}
		floats.AddScaled(worth, variance(link), InformationShares(moves))
	}
	if doubtful != nil {
		d.Repeat = o.G.Columns()[floats.MaxIdx(worth)]
	}
	return d
}

// InformationShares returns each experiment's share of what is known of a link. It goes with the square of how far it moves the source.
func InformationShares(moves []float64) []float64 {
	length := max(floats.Norm(moves, 2), math.SmallestNonzeroFloat64)
	return list.Map(moves, func(move float64) float64 { return (move / length) * (move / length) })
}
