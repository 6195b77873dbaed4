package dsfkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dsfkit/dsf/internal/engines/noise"
	"github.com/dsfkit/dsf/internal/support/estimate"
)

// Estimate is a value with its 95% interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

func newEstimate(value, low, high float64) Estimate { return Estimate{value, low, high} }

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

var quantileShares = []float64{0.05, 0.25, 0.5, 0.75, 0.95}

// Chance returns the share of directions in which the condition holds all the
// way up to ε. For Greedy that is the chance of staying solvable by M2; for the
// others it is a lower bound on that. Beyond the survey's Max it is 0.
func (s *Sample) Chance(epsilon float64) Estimate {
	held := 0
	for _, radius := range s.Radii {
		if radius >= epsilon {
			held++
		}
	}
	return newEstimate(estimate.Share(held, len(s.Radii)))
}

func (s *Survey) sample(c Condition, replicates int, trials []noise.Trial) Sample {
	sample, displacing := Sample{Condition: c, Replicates: replicates}, map[Link][]Link{}
	for _, trial := range trials {
		radius, deviation := s.Truth.Data.radius(trial.Radii[c.index()]), s.Max
		if radius.Outcome == Found {
			deviation = min(radius.Value()/trial.Peak, s.Max)
		}
		sample.Radii, sample.Deviations = append(sample.Radii, radius.Value()), append(sample.Deviations, deviation)
		if cause := radius.Cause; cause != nil && !cause.Singular && !cause.Widened {
			displacing[cause.Lost] = append(displacing[cause.Lost], cause.Displacing)
		}
	}
	radii, deviations := slices.Sorted(slices.Values(sample.Radii)), slices.Sorted(slices.Values(sample.Deviations))
	for _, share := range quantileShares {
		sample.Quantiles = append(sample.Quantiles, Quantile{
			share, newEstimate(estimate.Quantile(radii, share, 0, s.Max)), newEstimate(estimate.Quantile(deviations, share, 0, s.Max)),
		})
	}
	for _, link := range s.Truth.links() {
		if rivals := displacing[link]; rivals != nil {
			sample.Limits = append(sample.Limits, Limit{link, newEstimate(estimate.Share(len(rivals), len(trials))), commonest(rivals)})
		}
	}
	slices.SortStableFunc(sample.Limits, func(a, b Limit) int { return cmp.Compare(b.Share.Value, a.Share.Value) })
	return sample
}

func commonest(links []Link) (best Link) {
	counts := map[Link]int{}
	for _, link := range links {
		if counts[link]++; counts[link] > counts[best] {
			best = link
		}
	}
	return best
}

func (s *Survey) addChances(levels []float64) {
	if len(levels) == 0 {
		levels = s.roundLevels()
	}
	for k := range s.Samples {
		sample := &s.Samples[k]
		for _, epsilon := range levels {
			sample.Chances = append(sample.Chances, Chance{epsilon, sample.Chance(epsilon)})
		}
	}
}

// roundLevels steps by 1, 2, 5 from just below the smallest radius.
func (s *Survey) roundLevels() (levels []float64) {
	const most = 6
	least, greatest := s.Max, 0.0
	for _, sample := range s.Samples {
		least, greatest = min(least, sample.Quantiles[lowQuantile].Radius.Value), max(greatest, slices.Max(sample.Radii))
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
