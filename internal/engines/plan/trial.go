package plan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// simulator runs trials, and counts them for the progress.
type simulator struct {
	Options
	subject Subject
	links   []search.Link
	done    int
}

// trial is what came of one simulated experiment.
type trial struct {
	selected          []search.Link
	hasPath, isOnPath bool
	err               error
}

// addBatch adds a fifth of a step's trials. Their seeds follow from the size, so the threads change nothing.
func (s *simulator) addBatch(ctx context.Context, step *Step) error {
	trials := make([]trial, min((s.Trials+4)/5, s.Trials-step.Trials))
	sharing := parallel.Options{Threads: s.Threads, Progress: func(done, _ int) { s.report(s.done + done) }}
	err := parallel.Each(ctx, len(trials), sharing, func() func(int) {
		return func(k int) {
			stream := math.Float64bits(step.Noise) + uint64(step.Replicates)<<24 + uint64(step.Trials+k)
			trials[k] = s.try(ctx, rand.New(rand.NewPCG(s.Seed, stream)), step.Size)
		}
	})
	if err != nil {
		return err
	}
	s.done += len(trials)
	if !slices.ContainsFunc(trials, func(t trial) bool { return t.err == nil }) && s.done == len(trials) {
		return trials[0].err // not bad luck, but a method that cannot take such data
	}
	for _, t := range trials {
		step.add(t, s.links)
	}
	return nil
}

const progressSteps = 1000

// report gives a share that only nears the whole, since nobody knows how many sizes will fall short.
func (s *simulator) report(done int) {
	if s.Progress != nil {
		s.Progress(int(progressSteps*math.Tanh(float64(done)/float64(2*s.Trials))), progressSteps)
	}
}

// add counts an experiment that the method refused as one in which it found nothing.
func (s *Step) add(t trial, links []search.Link) {
	s.Trials++
	for k, link := range links {
		if slices.Contains(t.selected, link) {
			s.Found[k]++
		}
	}
	wrong := len(list.Without(t.selected, links))
	if s.FalseLinks += wrong; t.err == nil && wrong == 0 && len(t.selected) == len(links) {
		s.Exact++
	}
	if t.hasPath {
		s.Paths++
	}
	if t.isOnPath {
		s.OnPath++
	}
}

func (s *simulator) try(ctx context.Context, rng *rand.Rand, size Size) (t trial) {
	g, err := s.subject.Exact(rng)
	if err == nil {
		g, err = s.subject.Measure(rng, g, size.Replicates, size.Noise)
	}
	if err != nil {
		return trial{err: err}
	}
	method := s.Method
	method.Seed, method.Brief, method.Options = rng.Uint64(), method.Sweeps == 0, parallel.Options{Threads: 1}
	outcome, err := reconstruct.Run(ctx, g, method)
	if err != nil {
		return trial{err: err}
	}
	if len(outcome.G.Nodes) != len(g.Nodes) {
		return trial{err: g.Errorf("M0, M1 and M2 leave out the nodes that nothing perturbs; plan for the default method")}
	}
	t.selected = outcome.Ranked[:outcome.Selection.Links]
	if outcome.Problem != nil {
		path, err := outcome.Problem.Greedy(ctx, search.Options{Threads: 1})
		t.hasPath, t.isOnPath = err == nil, err == nil && list.Without(path.Structure(len(s.links)), s.links) == nil
	}
	return t
}
