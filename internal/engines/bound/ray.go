package bound

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
)

// ray is a model under growing noise in one direction. It is not safe for
// concurrent use.
type ray struct {
	model     *model
	direction Direction
	change    [][][][]complex128 // Λ₀G_t
	threads   int
	hazards   []float64
	singular  float64
	margins   [Greedy + 1]map[float64]float64
}

// along takes a direction with a peak of 1.
func (m *model) along(direction Direction, threads int) *ray {
	r := m.towards(direction.times(m.g), threads)
	r.direction = direction
	r.hazards, r.singular = direction.hazards()
	return r
}

// towards is a ray without its Λ₀, and so without its hazards.
func (m *model) towards(change [][][][]complex128, threads int) *ray {
	r := &ray{model: m, change: change, threads: threads, singular: math.Inf(1)}
	for c := range r.margins {
		r.margins[c] = map[float64]float64{}
	}
	return r
}

// isSingular reports whether a level is, near enough, the first at which the
// stacked G loses rank.
func (r *ray) isSingular(level float64) bool { return math.Abs(level/r.singular-1) <= 1e-7 }

// errSingular reports a level at which G has no full rank, so that no search can run.
var errSingular = errors.New("bound: the responses are singular")

func (r *ray) problem(level float64) (*search.Problem, error) {
	problem, err := r.model.problem(addScaled(r.model.g, level, r.change))
	if _, singular := errors.AsType[*search.RankError](err); singular {
		return nil, errSingular
	}
	return problem, err
}

// compare evaluates the exponential conditions at one level.
func (r *ray) compare(ctx context.Context, level float64) (*search.Comparison, error) {
	problem, err := r.problem(level)
	if err != nil {
		return nil, err
	}
	comparison, err := r.model.truth.Pairs(ctx, problem, r.threads)
	if err == nil {
		r.margins[Theorem][level], r.margins[Separation][level] = comparison.Theorem.Margin, comparison.Separation.Margin
	}
	return comparison, err
}

// contest evaluates a condition at one level.
func (r *ray) contest(ctx context.Context, c Condition, level float64) (search.Contest, error) {
	var contests [Greedy + 1]search.Contest
	if c.exponential() {
		comparison, err := r.compare(ctx, level)
		if err == nil {
			contests[Theorem], contests[Separation] = comparison.Theorem, comparison.Separation
		}
		return contests[c], err
	}
	problem, err := r.problem(level)
	if err == nil {
		contests[Certificate], contests[Greedy], err = r.model.truth.Walk(ctx, problem, r.threads)
	}
	if err == nil {
		r.margins[Certificate][level], r.margins[Greedy][level] = contests[Certificate].Margin, contests[Greedy].Margin
	}
	return contests[c], err
}

// margin is that of contest, remembered, and 0 where G is singular.
func (r *ray) margin(ctx context.Context, c Condition, level float64) (float64, error) {
	if margin, known := r.margins[c][level]; known {
		return margin, nil
	}
	contest, err := r.contest(ctx, c, level)
	if errors.Is(err, errSingular) {
		return 0, nil
	}
	return contest.Margin, err
}

// failure is the first failure of a condition.
type failure struct {
	Bracket
	// cause is the contest at Fails. It is nil if nothing failed, or if G is singular there.
	cause *search.Contest
}

// errInexact reports a condition that fails without any noise.
var errInexact = errors.New("bound: the condition fails at ε = 0")

// failures finds the radius of each condition. Progress gets the share of the work done.
func (r *ray) failures(ctx context.Context, conditions []Condition, scan Scan, progress func(float64)) (map[Condition]failure, error) {
	radii := map[Condition]failure{}
	// Weaker conditions go first: where one fails, those that imply it fail too,
	// however narrow the failure, which keeps the radii in order.
	for k, c := range slices.Backward(slices.Sorted(slices.Values(conditions))) {
		limit := Bracket{Holds: math.Inf(1)}
		for other, radius := range radii {
			if c.implies(other) && radius.Fails > 0 && radius.Holds < limit.Holds {
				limit = radius.Bracket
			}
		}
		radius, err := r.radius(ctx, c, scan, limit, func(share float64) {
			progress((float64(len(conditions)-1-k) + share) / float64(len(conditions)))
		})
		if err != nil {
			return nil, err
		}
		radii[c] = radius
	}
	return radii, nil
}

func (r *ray) radius(ctx context.Context, c Condition, scan Scan, limit Bracket, progress func(float64)) (radius failure, err error) {
	margin := func(level float64) float64 {
		if err != nil || level >= r.singular || limit.Fails > 0 && level >= limit.Fails {
			return 0 // after an error this brings the scan to a quick end
		}
		var value float64
		value, err = r.margin(ctx, c, level)
		return value
	}
	if margin(0) <= 0 {
		return radius, cmp.Or(err, errInexact)
	}
	if radius.Bracket = scan.first(margin, r.hazards, progress); err != nil || radius.Fails == 0 {
		return radius, err
	}
	radius.Holds = min(radius.Holds, limit.Holds)
	if limit.Fails > 0 {
		radius.Fails = min(radius.Fails, limit.Fails)
	}
	if radius.Fails = min(radius.Fails, r.singular); r.isSingular(radius.Fails) {
		return radius, nil
	}
	cause, err := r.contest(ctx, c, radius.Fails)
	if errors.Is(err, errSingular) {
		return radius, nil
	}
	radius.cause = &cause
	return radius, err
}
