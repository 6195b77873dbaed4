package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/list"
)

// replicateLadder has steps of about √2, which the trials can tell apart.
var replicateLadder = []int{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64}

// ladder lists the sizes to choose from, hardest first, and the place to start.
func (o Options) ladder(subject Subject) (sizes []Size, start int) {
	switch o.Finds() {
	case FindsChance:
		return []Size{{o.Replicates, o.Noise}}, 0
	case FindsReplicates:
		counts := slices.Compact(slices.Sorted(slices.Values(append([]int{max(subject.Replicates, 1)}, replicateLadder...))))
		return list.Map(counts, func(count int) Size { return Size{count, o.Noise} }), 0
	}
	const reach = 1e3 // either side of the guess
	for power := 12; power >= -12; power-- {
		for _, digits := range []string{"8", "6.3", "5", "4", "3.2", "2.5", "2", "1.6", "1.25", "1"} {
			if noise, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", digits, power), 64); noise < reach*subject.Guess && noise > subject.Guess/reach {
				sizes = append(sizes, Size{o.Replicates, noise})
			}
		}
	}
	return sizes, len(sizes) / 2
}

// climb goes down the ladder until the method mostly fails, and then up to the first size that suffices.
func (s *simulator) climb(ctx context.Context) ([]Step, error) {
	const mostlyFails = 0.25
	sizes, at := s.ladder(s.subject)
	steps := list.Map(sizes, func(size Size) Step { return Step{Size: size, Found: make([]int, len(s.links))} })
	for ; at > 0; at = max(at-2, 0) {
		if err := s.addBatch(ctx, &steps[at]); err != nil {
			return nil, err
		}
		if steps[at].share() <= mostlyFails {
			break
		}
	}
	for stalled := 0; at < len(steps); at++ {
		step := &steps[at]
		for step.Trials < s.Trials && (len(steps) == 1 || s.maySuffice(*step)) {
			if err := s.addBatch(ctx, step); err != nil {
				return nil, err
			}
		}
		if step.findsAllLinks() {
			stalled++
		}
		if s.suffices(*step) || stalled == s.patience() {
			break
		}
	}
	return list.Filter(steps[:min(at+1, len(steps))], func(step Step) bool { return step.Trials > 0 }), nil
}

// settleForBest picks the step that did best, and tries it afresh, since it may have been picked for its luck.
func (s *simulator) settleForBest(ctx context.Context, steps []Step) (best int, err error) {
	for k, step := range steps {
		if cmp.Or(cmp.Compare(step.share(), steps[best].share()), cmp.Compare(steps[best].MeanMissed(), step.MeanMissed())) > 0 {
			best = k
		}
	}
	if len(steps) > 1 {
		s.Seed++
		steps[best] = Step{Size: steps[best].Size, Found: make([]int, len(s.links))}
	}
	for err == nil && steps[best].Trials < s.Trials {
		err = s.addBatch(ctx, &steps[best])
	}
	return best, err
}

func (s Step) share() float64 { return float64(s.Exact) / float64(s.Trials) }

func (s *simulator) suffices(step Step) bool {
	return step.Trials >= s.Trials && step.share() >= s.Chance
}

// maySuffice is false once the failures are too many to be bad luck.
func (s *simulator) maySuffice(step Step) bool {
	const luck = 0.05
	if step.Trials == 0 {
		return true
	}
	atBest := float64(s.Trials-step.Trials+step.Exact) / float64(s.Trials)
	return atBest >= s.Chance && distuv.Binomial{N: float64(step.Trials), P: s.Chance}.CDF(float64(step.Exact)) > luck
}

// findsAllLinks says that only false links stand in the way, which more data do little against.
func (s Step) findsAllLinks() bool {
	return !slices.ContainsFunc(s.Found, func(found int) bool { return found < s.Trials })
}

// patience is how many such steps end the climb. Runs of the paper's methods cost next to nothing.
func (s *simulator) patience() int {
	if s.Method.Method == reconstruct.Auto {
		return 4
	}
	return 12
}
