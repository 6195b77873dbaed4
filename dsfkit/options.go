package dsfkit

import (
	"cmp"
	"fmt"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/phrase"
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
	// Threads caps the cores used. It never changes the result.
	Threads int `json:"-"`
	// Progress, if set, is called as the search goes on, one call at a time.
	Progress func(done, total int) `json:"-"`
}

// recorded returns a copy of all that can change a result.
func (o Options) recorded() Options {
	o.Require, o.Forbid, o.Threads, o.Progress = append([]Link(nil), o.Require...), append([]Link(nil), o.Forbid...), 0, nil
	return o
}

// withDefaults checks the options and fills in the method and the rule.
func (o Options) withDefaults() (Options, error) {
	if err := cmp.Or(checkChoice("method", o.Method, Auto, M0, M1, M2), checkChoice("rule", o.Rule, Curvature, AIC, AICc, Evidence, Probability),
		checkChoice("noise", o.Noise, AdditiveNoise, FeedbackNoise, MixedNoise), checkThreads(o.Threads)); err != nil {
		return o, err
	}
	o.Method = cmp.Or(o.Method, Auto)
	o.Rule = cmp.Or(o.Rule, map[Method]Rule{Auto: Probability, M0: AIC, M1: Curvature, M2: Curvature}[o.Method])
	if (o.Method == Auto) != (o.Rule == Probability) {
		return o, fmt.Errorf("%w: the default method selects by probability, and M0, M1 and M2 by the other rules; leave out the rule, or choose one that suits %s", ErrOption, phrase.Option("method", "Method"))
	}
	if o.Method != Auto && (o.Noise != "" || o.Linear) {
		return o, fmt.Errorf("%w: M0, M1 and M2 always assume feedback noise and linear effects; leave out %s and %s, or the method", ErrOption, phrase.Option("noise", "Noise"), phrase.Option("linear", "Linear"))
	}
	if o.Method == M0 && o.Rule != AIC && o.Rule != AICc {
		return o, fmt.Errorf("%w: M0 selects by aic or aicc; for the %s rule on the same search use M1", ErrOption, o.Rule)
	}
	required := map[Link]bool{}
	for _, link := range o.Require {
		required[link] = true
	}
	for _, link := range o.Forbid {
		if required[link] {
			return o, fmt.Errorf("%w: the link %s is both required and forbidden; keep one", ErrOption, link)
		}
	}
	return o, nil
}

// forSearch translates the options, and makes every check that is quick.
func (o Options) forSearch(d *Data) (options search.Options, err error) {
	if err := d.check(); err != nil {
		return options, err
	}
	options = search.Options{Threads: o.Threads, Progress: o.Progress}
	if options.Required, err = d.indices(o.Require); err != nil {
		return options, err
	}
	if options.Forbidden, err = d.indices(o.Forbid); err != nil || !o.Method.isExhaustive() {
		return options, err
	}
	return options, d.explain(search.CheckExhaustive(len(d.Nodes), options))
}

func (m Method) isExhaustive() bool { return m == M0 || m == M1 }

func (r Rule) apply(problem *search.Problem, path *search.Path) search.Selection {
	switch r {
	case AIC:
		return problem.SelectByAIC(path)
	case AICc:
		return problem.SelectByAICc(path)
	case Evidence:
		return problem.SelectByEvidence(path)
	default:
		return search.SelectByCurvature(path)
	}
}
