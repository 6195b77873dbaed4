package dsfkit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/engines/study"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// mostExhaustiveStudyNodes keeps M0 and M1 to milliseconds a problem.
const mostExhaustiveStudyNodes = 16

// StudyOptions steer [RunStudyWith]. The zero value is the paper's study.
type StudyOptions struct {
	// Model, if set, is studied in place of random systems.
	Model Model
	// Tolerance is the largest |Q| of Model that counts as no link. The default is 1e-6.
	Tolerance float64
	// Nodes is the size of the random systems, 3 by default.
	Nodes int
	// Systems is the number of problems at each variance. The default is 18,900 for
	// random systems of up to three nodes, and otherwise 300.
	Systems int
	// Replicates is 3 by default.
	Replicates int
	// Variances lists the noise levels. The default is 51 from 1e-5 to 10.
	Variances []float64
	// Additive uses additive noise in place of feedback noise; see [Noise].
	Additive bool
	// Default runs the default method too. It is thousands of times slower than
	// the others, so Systems is then 100 by default, and the variances are seven.
	Default bool
	Seed    uint64
	// Threads caps the cores used. It never changes the result.
	Threads int
	// Progress, if set, is called as the work goes on, one call at a time.
	Progress func(done, total int)
}

// Study says how often each method recovers the exact structure from simulated
// responses. Its JSON form is what "dsfkit study --json" prints.
type Study struct {
	// Format is the version of the JSON form.
	Format int `json:"format"`
	// Problems counts those that were finished, of the Planned.
	Problems int          `json:"problems"`
	Planned  int          `json:"planned"`
	Levels   []StudyLevel `json:"levels"`
	// M1NotM2 is the share of all problems that M1 solved and M2 did not.
	M1NotM2    float64 `json:"m1_not_m2"`
	Nodes      int     `json:"nodes"`
	Replicates int     `json:"replicates"`
	Additive   bool    `json:"additive,omitempty"`
	Seed       uint64  `json:"seed"`
	// Truth is the user's model, and nil for random systems.
	Truth    *Truth   `json:"truth,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// StudyLevel holds the shares of problems at one noise variance, from 0 to 1.
// Methods that were not run are absent.
type StudyLevel struct {
	Variance float64 `json:"variance"`
	// Solved is how often a method selected the true structure.
	Solved map[Method]float64 `json:"solved"`
	// OnPath is how often a method's path held it. For M1 that is the paper's
	// solvable limit, which no selection rule can beat.
	OnPath map[Method]float64 `json:"on_path"`
}

// RunStudy repeats the paper's simulation: 300 random systems for each of the 63
// structures of three nodes, at 51 noise variances, with three replicates.
func RunStudy() (*Study, error) { return RunStudyWith(context.Background(), StudyOptions{}) }

// RunStudyWith is [RunStudy] with options. If ctx ends early, it returns the
// part that was finished, with a warning; that is an error only if none was.
func RunStudyWith(ctx context.Context, options StudyOptions) (*Study, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Study{Format: studyFormat, Planned: options.Systems * len(options.Variances), Nodes: options.Nodes, Replicates: options.Replicates, Additive: options.Additive, Seed: options.Seed}
	if options.Model == nil {
		return runStudy(ctx, s, options, study.RandomSystems(s.Nodes))
	}
	if s.Truth, err = (BoundOptions{Tolerance: options.Tolerance}).truthOf(options.Model); err != nil {
		return nil, err
	}
	data := s.Truth.Data
	s.Nodes, s.Warnings = len(data.Nodes), s.Truth.warnings()
	structure, err := data.structure(s.Truth.links())
	if err != nil {
		return nil, err
	}
	if data.isComplex() {
		return runStudy(ctx, s, options, always(study.Case[complex128]{G: s.Truth.matrices(), Weights: data.Weights, Structure: structure}))
	}
	return runStudy(ctx, s, options, always(study.Case[float64]{G: slices.Concat(data.realResponses()...), Weights: data.Weights, Structure: structure}))
}

func always[T any](system T) func(*rand.Rand, int) T {
	return func(*rand.Rand, int) T { return system }
}

func (o StudyOptions) withDefaults() (StudyOptions, error) {
	err := cmp.Or(checkCount("nodes", o.Nodes, 300), checkCount("systems", o.Systems, 1e9), checkCount("replicates", o.Replicates, 1000),
		checkRange("tolerance", o.Tolerance, 1e-14, 1e6), checkThreads(o.Threads))
	switch {
	case err != nil:
		return o, err
	case o.Nodes == 1 || o.Nodes != 0 && o.Model != nil:
		return o, fmt.Errorf("%w: nodes is %d; it is the size of random systems, at least 2, so leave it out with a model of your own", ErrOption, o.Nodes)
	case slices.ContainsFunc(o.Variances, func(v float64) bool { return !isFinite(v) || v < 1e-30 || v > 1e6 }):
		return o, fmt.Errorf("%w: the variances are %v; give numbers from 1e-30 to 1e6", ErrOption, o.Variances)
	}
	o.Nodes, o.Replicates, o.Tolerance = cmp.Or(o.Nodes, 3), cmp.Or(o.Replicates, 3), cmp.Or(o.Tolerance, defaultTolerance)
	if o.Default {
		if o.Systems = cmp.Or(o.Systems, 100); len(o.Variances) == 0 {
			o.Variances = []float64{1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1}
		}
	}
	if o.Model == nil && o.Nodes <= study.MostListedNodes {
		o.Systems = cmp.Or(o.Systems, 63*300)
	}
	o.Systems = cmp.Or(o.Systems, 300)
	if o.Variances = slices.Compact(slices.Sorted(slices.Values(o.Variances))); o.Variances == nil {
		for k := range 51 {
			o.Variances = append(o.Variances, math.Pow(10, float64(6*k-250)/50))
		}
	}
	return o, nil
}

func runStudy[T linalg.Scalar](ctx context.Context, s *Study, o StudyOptions, system func(*rand.Rand, int) study.Case[T]) (*Study, error) {
	plan := study.Plan[T]{
		Systems: o.Systems, Replicates: o.Replicates, Variances: o.Variances, Additive: o.Additive,
		Exhaustive: s.Nodes <= mostExhaustiveStudyNodes, Auto: o.Default, Seed: o.Seed, System: system,
	}
	tallies, err := plan.Run(ctx, parallel.Options{Threads: o.Threads, Progress: o.Progress})
	finished := tallies[0].Count(0, 0)
	if finished == 0 {
		return nil, err
	}
	s.Problems = finished * len(tallies)
	solved, onPath := map[Method]study.Outcome{M2: study.SolvedM2}, map[Method]study.Outcome{M2: study.OnPathM2}
	if plan.Exhaustive {
		solved[M0], solved[M1], onPath[M1] = study.SolvedM0, study.SolvedM1, study.OnPathM1
	}
	if plan.Auto {
		solved[Auto] = study.SolvedAuto
	}
	for k, tally := range tallies {
		shares := func(outcomes map[Method]study.Outcome) map[Method]float64 {
			shares := map[Method]float64{}
			for method, outcome := range outcomes {
				shares[method] = float64(tally.Count(outcome, 0)) / float64(finished)
			}
			return shares
		}
		s.Levels = append(s.Levels, StudyLevel{o.Variances[k], shares(solved), shares(onPath)})
		s.M1NotM2 += float64(tally.Count(study.SolvedM1, study.SolvedM2)) / float64(s.Problems)
	}
	s.addWarnings(plan.Exhaustive)
	return s, nil
}

// Interval returns one of the study's shares with its 95% confidence interval.
func (s *Study) Interval(share float64) Estimate {
	trials := s.Problems / max(len(s.Levels), 1)
	if !isFinite(share) {
		share = 0
	}
	return newEstimate(estimate.Share(int(math.Round(min(max(share, 0), 1)*float64(trials))), trials))
}
