package bound

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// Survey is the radii in random directions; see dsfkit.Survey.
type Survey struct {
	Truth      *Truth
	Directions int
	Seed       uint64
	Max        float64
	At         []float64
	Samples    []Sample
	Reasons    map[string]string
}

// Sample is one condition's radii; see dsfkit.Sample and the types in it.
type Sample struct {
	Condition         string
	Replicates        int
	Radii, Deviations []float64
	Quantiles         []Quantile
	Chances           []Chance
	Limits            []Limit
}

// Quantile is the noise level by which a share of the directions has failed.
type Quantile struct {
	Share             float64
	Radius, Deviation estimate.Interval
}

// Chance is the share of directions in which a condition holds up to a level.
type Chance struct {
	Epsilon float64
	Share   estimate.Interval
}

// Limit is a true link, how often it was lost first, and to which false link most often.
type Limit struct {
	Lost, Displacing experiment.Link
	Share            estimate.Interval
}

// QuantileShares is what each sample has a Quantile for.
var QuantileShares = []float64{0.05, 0.25, 0.5, 0.75, 0.95}

// trial holds the radii in one random direction. Its peak is the largest of the
// standard normal draws, so a radius divided by it is a standard deviation.
type trial struct {
	peak     float64
	failures map[Condition]failure
	hasError bool
}

// RunSurvey finds the radii in random directions, for each number of replicates.
func RunSurvey(ctx context.Context, truth *Truth, o Options) (*Survey, error) {
	s := &Survey{Truth: truth, Directions: cmp.Or(o.Directions, 200), Seed: o.Seed, Max: o.Max, At: list.Copy(o.At)}
	s.Reasons = map[string]string{}
	chosen, omitted := o.choose(truth, exactNodesSampled)
	for c, radius := range omitted {
		if radius.Reason != "" {
			s.Reasons[Names[c]] = radius.Reason
		}
	}
	if chosen == nil {
		return s, ctx.Err()
	}
	m, err := newModel(truth)
	if err != nil {
		return nil, err
	}
	for k, replicates := range o.Replicates {
		sharing := o.Options
		sharing.Progress = func(done, total int) { o.Progress(k*total+done, len(o.Replicates)*total) }
		trials, err := m.survey(ctx, o.sampling(truth.G.Nodes, s.Directions, replicates), chosen, o.quickScan(), sharing)
		if err != nil {
			return nil, truth.explain(err)
		}
		s.Samples = append(s.Samples, list.Map(chosen, func(c Condition) Sample { return s.summarise(c, replicates, trials) })...)
	}
	if len(o.At) == 0 {
		o.At = s.roundLevels()
	}
	for k, sample := range s.Samples {
		s.Samples[k].Chances = list.Map(o.At, func(epsilon float64) Chance { return Chance{epsilon, ShareHolding(sample.Radii, epsilon)} })
	}
	return s, nil
}

// survey keeps the causes' links and drops their structures, which would take p² memory each.
func (m *model) survey(ctx context.Context, sampling sampling, chosen []Condition, scan Scan, sharing parallel.Options) ([]trial, error) {
	trials, err := job.Each(ctx, sampling.count, sharing, func() func(int) trial {
		return func(index int) trial {
			direction := sampling.draw(index)
			failures, err := m.along(direction.scaled(), 1).failures(ctx, chosen, scan, func(float64) {})
			for _, f := range failures {
				if f.cause != nil {
					f.cause.Allowable, f.cause.Rival = nil, nil
				}
			}
			return trial{direction.Peak(), failures, err != nil}
		}
	})
	if k := slices.IndexFunc(trials, func(t trial) bool { return t.hasError }); err == nil && k >= 0 { // an error cannot be stored
		_, err = m.along(sampling.draw(k).scaled(), 1).failures(job.Outside(ctx), chosen, scan, func(float64) {})
	}
	return trials, err
}

// ShareHolding returns the share of the radii that reach ε.
func ShareHolding(radii []float64, epsilon float64) estimate.Interval {
	return estimate.NewInterval(estimate.Share(list.Count(radii, func(radius float64) bool { return radius >= epsilon }), len(radii)))
}

func (s *Survey) summarise(c Condition, replicates int, trials []trial) Sample {
	sample, displacing := Sample{Condition: c.String(), Replicates: replicates}, map[experiment.Link][]experiment.Link{}
	for _, t := range trials {
		radius, deviation := t.failures[c].named(s.Truth.G), s.Max
		if radius.Outcome == Found {
			deviation = min(radius.Bracket[0]/t.peak, s.Max)
		}
		sample.Radii, sample.Deviations = append(sample.Radii, radius.Bracket[0]), append(sample.Deviations, deviation)
		if cause := radius.Cause; cause != nil && !cause.Singular && !cause.Widened {
			displacing[cause.Lost] = append(displacing[cause.Lost], cause.Displacing)
		}
	}
	quantile := func(values []float64, share float64) estimate.Interval {
		return estimate.NewInterval(estimate.Quantile(slices.Sorted(slices.Values(values)), share, 0, s.Max))
	}
	for _, share := range QuantileShares {
		sample.Quantiles = append(sample.Quantiles, Quantile{share, quantile(sample.Radii, share), quantile(sample.Deviations, share)})
	}
	for _, link := range s.Truth.Structure() {
		if rivals := displacing[link]; rivals != nil {
			sample.Limits = append(sample.Limits, Limit{link, commonest(rivals), estimate.NewInterval(estimate.Share(len(rivals), len(trials)))})
		}
	}
	slices.SortStableFunc(sample.Limits, func(a, b Limit) int { return cmp.Compare(b.Share.Value, a.Share.Value) })
	return sample
}

func commonest(links []experiment.Link) (best experiment.Link) {
	counts := map[experiment.Link]int{}
	for _, link := range links {
		counts[link]++
		if counts[link] > counts[best] {
			best = link
		}
	}
	return best
}

// roundLevels steps by 1, 2, 5 from just below the smallest radius.
func (s *Survey) roundLevels() (levels []float64) {
	const most = 6
	least, greatest := s.Max, 0.0
	for _, sample := range s.Samples {
		least, greatest = min(least, sample.Quantiles[0].Radius.Value), max(greatest, slices.Max(sample.Radii))
	}
	for power := int(math.Floor(math.Log10(max(least, 1e-30)))) - 1; ; power++ {
		for _, digit := range []int{1, 2, 5} {
			level, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digit, power), 64)
			if len(levels) == most || level > greatest && levels != nil {
				return levels
			}
			if level > least/2.6 {
				levels = append(levels, level)
			}
		}
	}
}
