package dsfkit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// Survey is the distribution of the radii over random directions, whose entries
// are independent, normal, and the same at all frequencies.
type Survey struct {
	// Format is the version of the JSON form.
	Format     int    `json:"format"`
	Truth      *Truth `json:"truth"`
	Directions int    `json:"directions"`
	Seed       uint64 `json:"seed"`
	// Max is the highest ε tried.
	Max float64 `json:"max"`
	// At lists the levels at which chances were asked for, if any.
	At []float64 `json:"at,omitempty"`
	// Samples has an entry for each number of replicates and each condition, in that order.
	Samples []Sample `json:"samples,omitempty"`
	// Reasons says why a condition has no samples.
	Reasons  map[Condition]string `json:"reasons,omitempty"`
	Warnings []string             `json:"warnings"`
}

// Sample is one condition's radii in the directions of a [Survey].
type Sample struct {
	Condition  Condition `json:"condition"`
	Replicates int       `json:"replicates"`
	// Radii is by direction. Where nothing failed, it is the survey's Max.
	Radii []float64 `json:"radii"`
	// Deviations gives each radius as the standard deviation of the entries of Λ,
	// where ε is the largest of them. More replicates have a larger largest entry
	// at the same noise, so compare numbers of replicates by this. Where nothing
	// failed, it is the survey's Max too.
	Deviations []float64 `json:"deviations"`
	// Quantiles is for the shares 0.05, 0.25, 0.5, 0.75 and 0.95.
	Quantiles []Quantile `json:"quantiles"`
	// Chances is [Sample.Chance] at a few levels.
	Chances []Chance `json:"chances"`
	// Limits lists the true links that were lost first, most often first.
	Limits []Limit `json:"limits,omitempty"`
}

// Quantile is the noise level by which a share of the directions has failed. The
// survey's Max stands for that or more.
type Quantile struct {
	Share     float64  `json:"share"`
	Radius    Estimate `json:"radius"`
	Deviation Estimate `json:"deviation"`
}

// Chance is the share of directions in which a condition holds up to a level.
type Chance struct {
	Epsilon float64  `json:"epsilon"`
	Share   Estimate `json:"share"`
}

// Limit is a true link with the share of directions in which it was lost first,
// and the false link that most often displaced it.
type Limit struct {
	Lost       Link     `json:"lost"`
	Share      Estimate `json:"share"`
	Displacing Link     `json:"displacing"`
}

// SurveyBounds finds the radii of a model in 200 seeded random directions, with
// three replicates each.
func SurveyBounds(model Model) (*Survey, error) {
	return SurveyBoundsWith(context.Background(), model, BoundOptions{})
}

// SurveyBoundsWith is [SurveyBounds] with options. Several numbers of Replicates
// show what further experiments would gain. It stops when ctx is done.
func SurveyBoundsWith(ctx context.Context, model Model, options BoundOptions) (*Survey, error) {
	compute := func(ctx context.Context) (*Survey, error) { return surveyBounds(ctx, model, options) }
	return remember(ctx, compute, "SurveyBoundsWith", model, options)
}

func surveyBounds(ctx context.Context, model Model, options BoundOptions) (*Survey, error) {
	plain, err := options.plain()
	truth, measured, err := options.truthOf(job.Outside(ctx), model, err)
	if err != nil {
		return nil, err
	}
	asked := options
	asked.Threads, asked.Progress, asked.Job = 0, nil, nil
	s, err := within(ctx, options.Job, request{Data: truth.Data, Survey: &asked}, func(ctx context.Context) (*bound.Survey, error) {
		return bound.RunSurvey(ctx, measured, plain)
	})
	if err != nil {
		return nil, words.Explain(truth.Data.g(), err)
	}
	samples, reasons := list.Map(s.Samples, newSample), list.Rekey[Condition](s.Reasons)
	return &Survey{surveyFormat, truth, s.Directions, s.Seed, s.Max, s.At, samples, reasons, words.TruthWarnings(s.Truth)}, nil
}

// Sample returns the radii of one condition with so many replicates.
func (s *Survey) Sample(condition Condition, replicates int) (*Sample, error) {
	if _, err := s.checked(); err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(s.Samples, func(x Sample) bool { return x.Condition == condition && x.Replicates == replicates }); k >= 0 {
		return &s.Samples[k], nil
	}
	return nil, fmt.Errorf("the survey has no %q radii with %s (%s)", condition, phrase.Count(replicates, "replicate"),
		cmp.Or(s.Reasons[condition], "name the condition, and one of the numbers of Replicates that were surveyed"))
}

// Chance returns the share of directions in which the condition holds all the
// way up to ε. For Greedy that is the chance of staying solvable by M2; for the
// others it is a lower bound on that. Beyond the survey's Max it is 0.
func (s *Sample) Chance(epsilon float64) Estimate {
	return Estimate(bound.ShareHolding(s.Radii, epsilon))
}

func (s *Survey) warnings() []string { return s.Warnings }

// Summary says, a sentence to a line, how much noise the system bears and what it is about.
func (s *Survey) Summary() string { return summarise("survey", s.checked, words.Survey, s.warnings) }

// Tables lays out the noise to plan by, and then the quantiles, the chances of staying solvable, and the links that limit them.
func (s *Survey) Tables() []Table { return tabulate(s.checked, words.SurveyTables, s.warnings) }

// String returns the summary, the first table and the warnings.
func (s *Survey) String() string { return inBrief(s) }

func (s *Survey) checked() (*bound.Survey, error) {
	if s == nil || !s.Truth.isValid() || slices.ContainsFunc(s.Samples, func(x Sample) bool {
		return len(x.Radii) != s.Directions || len(x.Deviations) != s.Directions || len(x.Quantiles) != len(bound.QuantileShares) ||
			s.Directions == 0
	}) {
		return nil, errDamaged("survey", "SurveyBounds")
	}
	samples, reasons := list.Map(s.Samples, plainSample), list.Rekey[string](s.Reasons)
	plain := &bound.Survey{Truth: s.Truth.plain(), Directions: s.Directions, Seed: s.Seed, Max: s.Max, At: s.At}
	plain.Samples, plain.Reasons = samples, reasons
	return plain, nil
}

func newSample(s bound.Sample) Sample {
	return Sample{
		Condition(s.Condition), s.Replicates, s.Radii, s.Deviations,
		list.Map(s.Quantiles, func(q bound.Quantile) Quantile { return Quantile{q.Share, Estimate(q.Radius), Estimate(q.Deviation)} }),
		list.Map(s.Chances, func(c bound.Chance) Chance { return Chance{c.Epsilon, Estimate(c.Share)} }),
		list.Map(s.Limits, func(l bound.Limit) Limit { return Limit{Link(l.Lost), Estimate(l.Share), Link(l.Displacing)} }),
	}
}

func plainSample(s Sample) bound.Sample {
	return bound.Sample{
		Condition: string(s.Condition), Replicates: s.Replicates,
		Quantiles: list.Map(s.Quantiles, func(q Quantile) bound.Quantile {
			return bound.Quantile{Share: q.Share, Radius: estimate.Interval(q.Radius), Deviation: estimate.Interval(q.Deviation)}
		}),
		Chances: list.Map(s.Chances, func(c Chance) bound.Chance {
			return bound.Chance{Epsilon: c.Epsilon, Share: estimate.Interval(c.Share)}
		}),
		Limits: list.Map(s.Limits, func(l Limit) bound.Limit {
			return bound.Limit{Lost: experiment.Link(l.Lost), Displacing: experiment.Link(l.Displacing), Share: estimate.Interval(l.Share)}
		}),
	}
}
