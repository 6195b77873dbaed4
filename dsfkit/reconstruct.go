package dsfkit

import (
	"cmp"
	"context"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// Method is a way to reconstruct a network.
type Method string

// M0, M1 and M2 are the paper's methods exactly, and will stay so.
const (
	// Auto is the best that the toolkit can do, and may improve from release to
	// release. It fits G = (I − Q)⁻¹P plus noise, learns the noise from the data,
	// and averages over networks to give each link a probability.
	Auto Method = "auto"
	// M0 is M1's search, selected by AIC.
	M0 Method = "m0"
	// M1 finds the best structure of each size, and selects by Curvature.
	M1 Method = "m1"
	// M2 removes the cheapest link again and again, and selects by Curvature.
	M2 Method = "m2"
)

// Rule is a way to select one structure from those that a search finds.
type Rule string

// Each rule gives every structure a support from 0 to 1, and selects the most supported.
const (
	// Curvature is the paper's rule. The support is d″.
	Curvature Rule = "curvature"
	// AIC is Akaike's criterion. The support is the Akaike weight.
	AIC Rule = "aic"
	// AICc is AIC corrected for small samples.
	AICc Rule = "aicc"
	// Evidence is an approximate marginal likelihood, and the support is a
	// structure's share of it. It can work with one replicate, and can find no links.
	Evidence Rule = "evidence"
	// Probability is the rule of Auto, and of no other method: it selects the links
	// that are more likely than not. The support is the chance that every pair is
	// right, if their errors are independent.
	Probability Rule = "probability"
)

// NoiseKind is the way in which errors enter the responses.
type NoiseKind string

// The kinds that Auto tells apart. With each, every node has its own noise level.
const (
	// AdditiveNoise is measurement error: G + E.
	AdditiveNoise NoiseKind = "additive"
	// FeedbackNoise is the paper's: (I + Λ)G, in which each response leaks into every reading.
	FeedbackNoise NoiseKind = "feedback"
	// MixedNoise is some of both.
	MixedNoise NoiseKind = "mixed"
)

// Options steer a reconstruction. The zero value is Auto on all cores.
type Options struct {
	Method Method `json:"method,omitempty"`
	// Rule replaces the method's own selection rule.
	Rule Rule `json:"rule,omitempty"`
	// Require lists links known to exist, and Forbid links known not to.
	Require []Link `json:"require,omitempty"`
	Forbid  []Link `json:"forbid,omitempty"`
	// PriorNetwork makes its links more likely for Auto, and those that it has as absent less so, without deciding
	// either. Paths through what is no node count as links. A result records those links.
	PriorNetwork *Known `json:"prior_network,omitempty"`
	// Rescale divides each experiment by the response of the node that it
	// perturbs, so that replicates of unequal strength or sign agree. P is then
	// per unit of that response. Auto allows for unequal strengths without this.
	Rescale bool `json:"rescale,omitempty"`
	// Noise tells Auto the kind of noise, and Linear that effects are in proportion
	// to their causes. Otherwise it decides both from the data.
	Noise  NoiseKind `json:"noise,omitempty"`
	Linear bool      `json:"linear,omitempty"`
	// Seed steers Auto's random draws. M0, M1 and M2 make none.
	Seed uint64 `json:"seed"`
	// Sweeps is the most sweeps that each of Auto's chains may make after its warm-up. They stop sooner
	// if they agree; see [Verdict]. At steady state the default falls from 2,000 at ten nodes to 384 at 100, and is at least 100.
	Sweeps int `json:"sweeps,omitempty"`
	// Threads caps the cores used. It never changes the result.
	Threads int `json:"-"`
	// Progress, if set, is called as the search goes on, one call at a time.
	Progress func(done, total int) `json:"-"`
	// Job, if set, makes [ReconstructWith] keep checkpoints, or run on a cluster.
	Job *Job `json:"-"`
}

// Reconstruct finds the network behind the data, by the default method.
func Reconstruct(data *Data) (*Result, error) {
	return ReconstructWith(context.Background(), data, Options{})
}

// ReconstructWith is [Reconstruct] with options. It stops when ctx is done.
func ReconstructWith(ctx context.Context, data *Data, options Options) (*Result, error) {
	compute := func(ctx context.Context) (*Result, error) { return runReconstruction(ctx, data, options) }
	return remember(ctx, compute, "ReconstructWith", data, options)
}

func runReconstruction(ctx context.Context, data *Data, options Options) (*Result, error) {
	options, err := options.withDefaults()
	g, dataErr := data.checked()
	if err = cmp.Or(err, dataErr); err != nil {
		return nil, err
	}
	asked := options
	asked.Threads, asked.Progress, asked.Job = 0, nil, nil
	outcome, err := within(ctx, options.Job, request{Data: data, Options: &asked}, func(ctx context.Context) (*reconstruct.Outcome, error) {
		return reconstruct.Run(ctx, g, options.plain())
	})
	if err != nil {
		return nil, words.Explain(g, err)
	}
	result := newResult(outcome, options, data.Options, words.Warnings(g, outcome, string(options.Rule)))
	return orNil(result, result.complete(ctx, options.Threads))
}

func (o Options) plain() reconstruct.Options {
	return reconstruct.Options{
		Method: string(o.Method), Rule: string(o.Rule), Noise: string(o.Noise), Expected: o.PriorNetwork.expectations(),
		Require: plainLinks(o.Require), Forbid: plainLinks(o.Forbid), Rescale: o.Rescale, Linear: o.Linear,
		Seed: o.Seed, Sweeps: o.Sweeps, Options: parallel.Options{Threads: o.Threads, Progress: o.Progress},
	}
}

// withDefaults checks the options and fills in the method and the rule.
func (o Options) withDefaults() (Options, error) {
	err := cmp.Or(option.Choice("method", o.Method, Auto, M0, M1, M2),
		option.Choice("rule", o.Rule, Curvature, AIC, AICc, Evidence, Probability),
		option.Choice("noise", o.Noise, AdditiveNoise, FeedbackNoise, MixedNoise), option.Threads(o.Threads))
	o.Method = cmp.Or(o.Method, Auto)
	o.Rule = cmp.Or(o.Rule, map[Method]Rule{Auto: Probability, M0: AIC, M1: Curvature, M2: Curvature}[o.Method])
	switch both, contradictory := list.FirstRepeat(slices.Concat(list.Distinct(o.Require), list.Distinct(o.Forbid))); {
	case err != nil:
	case (o.Method == Auto) != (o.Rule == Probability):
		err = option.Errorf("the default method selects by probability, and M0, M1 and M2 by the other rules; "+
			"leave out the rule, or choose one that suits %s", phrase.Option("method", "Method"))
	case o.Method != Auto && (o.Noise != "" || o.Linear):
		err = option.Errorf("M0, M1 and M2 always assume feedback noise and linear effects; leave out %s and %s, or the method",
			phrase.Option("noise", "Noise"), phrase.Option("linear", "Linear"))
	case o.PriorNetwork != nil && o.Method != Auto:
		err = option.Errorf("M0, M1 and M2 give no probabilities for a prior network to change; leave out the method, or use %s",
			phrase.Option("prior", "Require"))
	case o.PriorNetwork != nil && o.PriorNetwork.check() != nil:
		err = o.PriorNetwork.check()
	case o.Sweeps < 0 || o.Sweeps > 0 && o.Method != Auto:
		err = option.Errorf("the sweeps are %d; give the default method a positive number, or leave out %s",
			o.Sweeps, phrase.Option("sweeps", "Sweeps"))
	case o.Method == M0 && o.Rule != AIC && o.Rule != AICc:
		err = option.Errorf("M0 selects by aic or aicc; for the %s rule on the same search use M1", o.Rule)
	case contradictory:
		err = option.Errorf("the link %s is both required and forbidden; keep one", both)
	}
	return o, err
}

// recorded returns a copy of all that can change a result.
func (o Options) recorded(expected []reconstruct.Expectation) Options {
	o.PriorNetwork = knownOf(expected)
	o.Require, o.Forbid = list.Copy(o.Require), list.Copy(o.Forbid)
	o.Threads, o.Progress, o.Job = 0, nil, nil
	return o
}
