// Package reconstruct runs a method on responses: it factorises them once, ranks the links and selects a network.
package reconstruct

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// The methods, and the rules that M0, M1 and M2 select by; see dsfkit.Method and dsfkit.Rule.
const (
	Auto = "auto"
	M0   = "m0"
	M1   = "m1"
	M2   = "m2"

	Curvature = "curvature"
	AIC       = "aic"
	AICc      = "aicc"
	Evidence  = "evidence"
)

// Options have been checked, and have their defaults filled in; see dsfkit.Options.
type Options struct {
	Method, Rule, Noise string
	Require, Forbid     []experiment.Link
	// Expected makes links more or less likely, for the default method.
	Expected        []Expectation
	Rescale, Linear bool
	Seed            uint64
	Sweeps          int
	// Brief is as in sampler.Options.
	Brief bool
	parallel.Options
}

// Outcome is what a method found.
type Outcome struct {
	// G is the responses after any rescaling, and Problem their factorisation, which for the default method is at equal strengths.
	G       *responses.G
	Problem *search.Problem
	Path    *search.Path
	// Ranked holds every pair of a source and another node: the path's order, and then the forbidden links.
	// Scores and FullWeights are in step with it.
	Ranked              []search.Link
	Scores, FullWeights []float64
	Selection           search.Selection
	Network             *model.Network
	// M0, M1 and M2 set ByEvidence, the number of links that the evidence rule selects, and
	// Uneven, the nodes that the replicates perturb with unequal strength.
	ByEvidence int
	Uneven     []int
	// Posterior is set by the default method. Its links are in step with Ranked.
	Posterior *sampler.Posterior
	// Expected is Options.Expected, reduced to the nodes and inputs, and Contradicted the part that the data speak against.
	Expected     []Expectation
	Contradicted []experiment.Link
	// Limits is set with a design. Path, Problem and FullWeights are then nil, unless G follows for all nodes.
	Limits *Limits
	// Ensemble is the posterior's draws, as predict.Decode reads them.
	Ensemble []byte
}

// Run takes responses that have been checked, and leaves them unchanged. It stops when ctx is done.
func Run(ctx context.Context, given *responses.G, options Options) (_ *Outcome, err error) {
	if options.Method != Auto {
		if given, err = given.Square(); err != nil {
			return nil, err
		}
	} else if given.Design != nil && options.Rescale {
		return nil, given.Errorf("with a design the default method learns each sample's strength itself; leave out %s", responses.RescaleOption)
	}
	required, requiredErr := given.Indices(options.Require)
	forbidden, forbiddenErr := given.Indices(options.Forbid)
	known := search.Options{Required: required, Forbidden: forbidden, Threads: options.Threads, Progress: options.Progress}
	err = cmp.Or(requiredErr, forbiddenErr)
	if err == nil && options.isExhaustive() {
		err = search.CheckExhaustive(len(given.Nodes), known)
	}
	o := &Outcome{G: given.Clone()}
	if err == nil && options.Rescale {
		err = o.G.Rescale()
	}
	switch {
	case err != nil:
		return nil, err
	case options.Method == Auto:
		return o, o.sample(ctx, options, known)
	}
	return o, o.search(ctx, options, known)
}

func (o Options) isExhaustive() bool { return o.Method == M0 || o.Method == M1 }

// search is M0, M1 or M2.
func (o *Outcome) search(ctx context.Context, options Options, known search.Options) (err error) {
	var testing sync.WaitGroup
	defer testing.Wait()
	if !options.Rescale {
		testing.Go(func() { o.Uneven = o.G.UnevenNodes() }) // beside the factorisation, which leaves a core idle at times
	}
	if options.Threads == 1 {
		testing.Wait()
	}
	if o.Problem, err = o.G.Factorise(ctx, options.Threads); err != nil {
		return err
	}
	run := o.Problem.Greedy
	if options.isExhaustive() {
		run = o.Problem.Exhaustive
	}
	if o.Path, err = run(ctx, known); err != nil {
		return err
	}
	o.Selection = map[string]func(*search.Path) search.Selection{
		Curvature: search.SelectByCurvature, AIC: o.Problem.SelectByAIC, AICc: o.Problem.SelectByAICc, Evidence: o.Problem.SelectByEvidence,
	}[options.Rule](o.Path)
	o.ByEvidence = o.Problem.SelectByEvidence(o.Path).Links
	forbidden := list.Distinct(known.Forbidden)
	o.Ranked = append(slices.Clip(o.Path.Order), forbidden...)
	o.Scores = append(o.Path.Shares(), make([]float64, len(forbidden))...)
	if err := o.fitFullNetwork(); err != nil {
		return err
	}
	o.Network, err = model.Fit(o.G, o.Problem, o.Path.Structure(o.Selection.Links))
	return err
}

func (o *Outcome) fitFullNetwork() error {
	full, err := o.Problem.Fit(o.Ranked)
	if err == nil {
		o.FullWeights = model.Weights(full.Q)
	}
	return err
}
