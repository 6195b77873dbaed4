// Package plan finds how many replicates, or how little noise, a method needs, by running it on simulated experiments.
package plan

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// Source simulates experiments. A pilot.Pilot is one.
type Source interface {
	// Exact returns noise-free responses: the most likely for a nil rng, and else a draw.
	Exact(rng *rand.Rand) (*responses.G, error)
	Measure(rng *rand.Rand, exact *responses.G, replicates int, noise float64) (*responses.G, error)
}

// Subject is a network to find.
type Subject struct {
	Source
	Links []experiment.Link
	// Guess is a noise to start from, and Replicates the pilot's number of them, if there is one.
	Guess      float64
	Replicates int
}

// Options have been checked; see dsfkit.PlanOptions. Replicates is 0 to find it, or else Noise is 0 to find that.
type Options struct {
	Chance     float64
	Replicates int
	Noise      float64
	Trials     int
	Seed       uint64
	Method     reconstruct.Options
	parallel.Options
}

// What a plan may be asked for.
const (
	FindsReplicates = "replicates"
	FindsNoise      = "noise"
	FindsChance     = "chance"
)

// Finds says which of those the options leave open.
func (o Options) Finds() string {
	switch {
	case o.Replicates == 0:
		return FindsReplicates
	case o.Noise == 0:
		return FindsNoise
	}
	return FindsChance
}

// Size is an experiment's replicates and noise.
type Size struct {
	Replicates int
	Noise      float64
}

// Step is how the experiments of one size fared; see dsfkit.PlanStep.
type Step struct {
	Size
	Trials int
	// Exact counts those that gave the whole network and no more, and Found each link.
	Exact int
	Found []int
	// OnPath counts those in which M2's path held the network, of the Paths that could be searched.
	OnPath, Paths int
	FalseLinks    int
}

// MeanMissed is the number of links missed in a trial.
func (s Step) MeanMissed() (mean float64) {
	for _, found := range s.Found {
		mean += float64(s.Trials-found) / float64(s.Trials)
	}
	return mean
}

// Plan is the sizes that were tried, and what follows from them; see dsfkit.Plan.
type Plan struct {
	// Steps runs from the hardest size to the easiest. Chosen is the first that Reached the chance, or else the best.
	Steps   []Step
	Chosen  int
	Reached bool
	// Links runs from the hardest to find.
	Links   []Link
	Repeats []Repeat
}

// Link has the first size that finds it often enough, if any, and how often the chosen one does.
type Link struct {
	experiment.Link
	Size
	Found int
	// missed is the sum over the steps of the share of trials that missed it.
	missed float64
}

// Repeat is an experiment with its share of what more data would tell of the links that were missed.
type Repeat struct {
	Experiment string
	Share      float64
}

// Run simulates experiments of one size after another.
func Run(ctx context.Context, subject Subject, o Options) (*Plan, error) {
	exact, err := subject.Exact(nil)
	if err != nil {
		return nil, err
	}
	if len(subject.Links) == 0 {
		return nil, errors.New("the network has no link to plan for; give a pilot that found one, or a system with the links that you expect")
	}
	s := &simulator{Options: o, subject: subject}
	if s.links, err = exact.Indices(subject.Links); err != nil {
		return nil, err
	}
	p := &Plan{}
	if p.Steps, err = s.climb(ctx); err != nil {
		return nil, err
	}
	if p.Chosen = slices.IndexFunc(p.Steps, s.suffices); p.Chosen < 0 {
		if p.Chosen, err = s.settleForBest(ctx, p.Steps); err != nil {
			return nil, err
		}
	}
	p.Reached = s.suffices(p.Steps[p.Chosen])
	for k, name := range subject.Links {
		link := Link{Link: name, Found: p.Steps[p.Chosen].Found[k]}
		if first := p.firstToFind(k, o.Chance); first >= 0 {
			link.Size = p.Steps[first].Size
		}
		for _, step := range p.Steps {
			link.missed += 1 - float64(step.Found[k])/float64(step.Trials)
		}
		p.Links = append(p.Links, link)
	}
	p.Repeats = s.repeats(exact, p.Links)
	s.report(math.MaxInt)
	slices.SortStableFunc(p.Links, func(a, b Link) int { return cmp.Compare(b.missed, a.missed) })
	return p, nil
}

// firstToFind returns the first step from which on a link is found often enough, or −1. An easier step does at least as well as the
// harder ones before it, so it may count their trials too. Laplace's rule keeps a few lucky trials from passing.
func (p *Plan) firstToFind(link int, chance float64) int {
	first := -1
	for k, step := range p.Steps {
		found, trials, reached := 0, 0, false
		for _, harder := range slices.Backward(p.Steps[:k+1]) {
			found, trials = found+harder.Found[link], trials+harder.Trials
			reached = reached || float64(found+1) >= chance*float64(trials+2)
		}
		if _, _, high := estimate.Share(step.Found[link], step.Trials); high < chance {
			first = -1
		} else if first < 0 && (reached || p.Reached && k == p.Chosen) {
			first = k
		}
	}
	return first
}

// repeats ranks the experiments by what they tell of each link, as often as that was missed.
func (s *simulator) repeats(exact *responses.G, links []Link) (repeats []Repeat) {
	worth, matrices := make([]float64, exact.Width()), exact.Complex()
	for k, link := range s.links {
		moves := make([]float64, exact.Width())
		for _, g := range matrices {
			sizes := make([]float64, exact.Width())
			cmplxs.Abs(sizes, g[0][link.From])
			floats.Add(moves, sizes)
		}
		if exact.Design == nil {
			moves[link.To] = 0 // a node's own perturbation moves it anyway
		}
		floats.AddScaled(worth, links[k].missed, reconstruct.InformationShares(moves))
	}
	for c, name := range exact.Columns() {
		if share := worth[c] / max(floats.Sum(worth), math.SmallestNonzeroFloat64); share > 1e-6 {
			repeats = append(repeats, Repeat{name, share})
		}
	}
	slices.SortStableFunc(repeats, func(a, b Repeat) int { return cmp.Compare(b.Share, a.Share) })
	return repeats
}
