package dsfkit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/support/phrase"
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
	// Samples has an entry for each number of replicates and each condition, in that order.
	Samples []Sample `json:"samples,omitempty"`
	// Reasons says why a condition has no samples.
	Reasons  map[Condition]string `json:"reasons,omitempty"`
	Warnings []string             `json:"warnings"`
}

// SurveyBounds finds the radii of a model in 200 seeded random directions, with
// three replicates each.
func SurveyBounds(model Model) (*Survey, error) {
	return SurveyBoundsWith(context.Background(), model, BoundOptions{})
}

// SurveyBoundsWith is [SurveyBounds] with options. Several numbers of Replicates
// show what further experiments would gain. It stops when ctx is done.
func SurveyBoundsWith(ctx context.Context, model Model, options BoundOptions) (*Survey, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	truth, err := options.truthOf(model)
	if err != nil {
		return nil, err
	}
	s := &Survey{Format: surveyFormat, Truth: truth, Directions: cmp.Or(options.Directions, 200), Seed: options.Seed, Max: options.Max, Warnings: truth.warnings()}
	chosen, omitted := options.choose(truth, exactNodesSampled)
	if len(omitted) > 0 {
		s.Reasons = map[Condition]string{}
	}
	for c, radius := range omitted {
		s.Reasons[c] = radius.Reason
	}
	if chosen == nil {
		return s, ctx.Err()
	}
	exact, err := truth.model()
	if err != nil {
		return nil, err
	}
	counts := options.replicateCounts()
	for k, replicates := range counts {
		trials, err := exact.Survey(ctx, options.sampling(truth.Data.Nodes, s.Directions, replicates), chosen, options.quickScan(), parallel.Options{
			Threads: options.Threads, Progress: func(done, total int) { options.Progress(k*total+done, len(counts)*total) },
		})
		if err != nil {
			return nil, truth.explain(err)
		}
		for _, c := range chosen {
			s.Samples = append(s.Samples, s.sample(conditions[c], replicates, trials))
		}
	}
	s.addChances(options.At)
	return s, nil
}

// Sample returns the radii of one condition with so many replicates.
func (s *Survey) Sample(condition Condition, replicates int) (*Sample, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(s.Samples, func(x Sample) bool { return x.Condition == condition && x.Replicates == replicates }); k >= 0 {
		return &s.Samples[k], nil
	}
	return nil, fmt.Errorf("the survey has no %q radii with %s (%s)", condition, phrase.Count(replicates, "replicate"),
		cmp.Or(s.Reasons[condition], "name the condition, and one of the numbers of Replicates that were surveyed"))
}

func (s *Survey) check() error {
	if s == nil || s.Truth == nil || s.Truth.Data.check() != nil || slices.ContainsFunc(s.Samples, func(x Sample) bool {
		return len(x.Radii) != s.Directions || len(x.Deviations) != s.Directions || len(x.Quantiles) != len(quantileShares) || s.Directions == 0
	}) {
		return errors.New("the survey is empty or its parts do not fit together; get it again from SurveyBounds")
	}
	return nil
}
