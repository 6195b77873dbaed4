package dsfkit

import (
	"cmp"
	"context"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/study"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/words"
)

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
	compute := func(ctx context.Context) (*Study, error) { return runStudy(ctx, options) }
	return remember(ctx, compute, "RunStudyWith", options)
}

func runStudy(ctx context.Context, options StudyOptions) (*Study, error) {
	o := options
	var truth *Truth
	err := o.check()
	if o.Model != nil {
		truth, _, err = BoundOptions{Tolerance: o.Tolerance}.truthOf(ctx, o.Model, err)
	}
	if err != nil {
		return nil, err
	}
	settings := study.Settings{Systems: o.Systems, Replicates: o.Replicates, Variances: o.Variances, Additive: o.Additive, Auto: o.Default,
		Seed: o.Seed}
	s, err := study.Run(ctx, truth.plain(), o.Nodes, settings, parallel.Options{Threads: o.Threads, Progress: o.Progress})
	if err != nil {
		return nil, err
	}
	levels := list.Map(s.Levels, func(l study.Level) StudyLevel {
		return StudyLevel{l.Variance, list.Rekey[Method](l.Solved), list.Rekey[Method](l.OnPath)}
	})
	return &Study{studyFormat, s.Problems, s.Planned, levels, s.M1NotM2, s.Nodes, s.Replicates, s.Additive, s.Seed, truth,
		words.StudyWarnings(s)}, nil
}

func (o StudyOptions) check() error {
	err := cmp.Or(option.Range("nodes", o.Nodes, 1, 300), option.Range("systems", o.Systems, 1, 1e9),
		option.Range("replicates", o.Replicates, 1, 1000), checkTolerance(o.Tolerance), option.Threads(o.Threads))
	switch {
	case err != nil:
	case o.Nodes == 1 || o.Nodes != 0 && o.Model != nil:
		err = option.Errorf("nodes is %d; it is the size of random systems, at least 2, so leave it out with a model of your own", o.Nodes)
	case slices.ContainsFunc(o.Variances, func(v float64) bool { return !(v >= 1e-30 && v <= 1e6) }):
		err = option.Errorf("the variances are %v; give numbers from 1e-30 to 1e6", o.Variances)
	}
	return err
}

// Interval returns one of the study's shares with its 95% confidence interval.
func (s *Study) Interval(share float64) Estimate {
	return Estimate(study.Interval(share, s.Problems, len(s.Levels)))
}

func (s *Study) warnings() []string { return s.Warnings }

// Summary says, a sentence to a line, what was simulated and how much noise each method bears.
func (s *Study) Summary() string { return summarise("study", s.checked, words.Study, s.warnings) }

// Tables lays out the shares by variance. Of many variances it shows about a dozen.
func (s *Study) Tables() []Table { return tabulate(s.checked, words.StudyTables, s.warnings) }

// String returns the summary, the table and the warnings.
func (s *Study) String() string {
	if tables := s.Tables(); tables != nil {
		return paragraphs(s.Summary(), tables, s.Warnings)
	}
	return s.Summary()
}

func (s *Study) checked() (*study.Study, error) {
	if s == nil || len(s.Levels) == 0 || s.Problems < len(s.Levels) || s.Truth != nil && !s.Truth.isValid() {
		return nil, errDamaged("study", "RunStudy")
	}
	levels := list.Map(s.Levels, func(l StudyLevel) study.Level {
		return study.Level{Variance: l.Variance, Solved: list.Rekey[string](l.Solved), OnPath: list.Rekey[string](l.OnPath)}
	})
	return &study.Study{
		Problems: s.Problems, Planned: s.Planned, Levels: levels, M1NotM2: s.M1NotM2,
		Nodes: s.Nodes, Replicates: s.Replicates, Additive: s.Additive, Seed: s.Seed, Truth: s.Truth.plain(),
	}, nil
}
