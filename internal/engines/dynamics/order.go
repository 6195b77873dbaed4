package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

const (
	mostLags   = 2 // in a route, for a relative degree of up to 3
	mostRoutes = 2 // from one source
)

// alternative is a row with other routes from one source, and by how much it would change the criterion.
type alternative struct {
	node, source int
	row          row
	change       float64
	// share is its part of the prior among those that differ only in a rate.
	share float64
	// steps is how far the row's parameters have yet to move.
	steps []float64
}

// criterion is Schwarz's.
func (f *fitter) criterion(x fit) float64 {
	return f.misfit(x) + f.penalty()*float64(len(x.parameters()))
}

// penalty is that of a parameter. A plain model can hardly overfit, and a lag that it lacks would be taken for a link.
func (f *fitter) penalty() float64 {
	if f.isPlain {
		return 1
	}
	return max(math.Log(f.worth()), 4)
}

// chooseOrder changes the routes of all nodes at once, or else of the one that gains most, while the criterion falls.
// It returns the last fit with its linearisation.
func (f *fitter) chooseOrder(ctx context.Context, x fit) (fit, *neighbourhood) {
	const mostRounds, mostFailures = 12, 4
	refused := map[[2]int]bool{}
	for round := 0; ; round++ {
		x.reweigh()
		near := f.explore(ctx, x)
		var best []alternative
		for _, a := range near.alternatives {
			isFirst := !slices.ContainsFunc(best, func(other alternative) bool { return other.node == a.node })
			if a.change < f.worthTrying() && isFirst && !refused[[2]int{a.node, a.source}] {
				best = append(best, a)
			}
		}
		for improved := false; !improved; {
			if len(best) == 0 || round == mostRounds || len(refused) == mostFailures || ctx.Err() != nil {
				return x, near
			}
			next := f.tryChanges(ctx, x, best)
			if len(best) > 1 && f.criterion(next) >= f.criterion(x) {
				next = f.tryChanges(ctx, x, best[:1])
			}
			if improved = f.criterion(next) < f.criterion(x); improved {
				x = f.descend(ctx, next, true)
			} else {
				refused[[2]int{best[0].node, best[0].source}], best = true, best[1:]
			}
		}
	}
}

// worthTrying is the predicted change up to which an alternative is fitted. A plain model is cheap to fit, and far from linear.
func (f *fitter) worthTrying() float64 {
	if f.isPlain {
		return 8
	}
	return -1
}

func (f *fitter) tryChanges(ctx context.Context, x fit, changes []alternative) fit {
	m := x.clone()
	for _, a := range changes {
		m[a.node] = a.row
	}
	return f.descend(ctx, f.try(ctx, m.clone()), false)
}

// neighbourhood is what the linearisation of a fit says: the errors of its parameters, and the alternatives, best first.
type neighbourhood struct {
	factor       gram.Factor
	alternatives []alternative
}

// candidatesFor lists further routes from each source, and from each node to itself, at rates round the typical one.
func (f *fitter) candidatesFor(m model) (candidates []candidate) {
	factors := []float64{1.0 / 9, 1.0 / 3, 1, 3, 9, 27}
	grid := slices.Compact(list.Map(factors, func(factor float64) float64 { return f.clampHidden(factor * f.typical) }))
	for i, r := range m {
		for _, source := range list.Distinct(append(list.Map(r.routes, func(each route) int { return each.source }), i)) {
			if source != i && !slices.ContainsFunc(r.routes, func(each route) bool { return each.source == source && each.lags == 0 }) {
				candidates = append(candidates, candidate{i, route{source: source}})
			}
			for lags := 1; lags <= mostLags && (source != i || lags == 1); lags++ {
				rates := grid
				if delay := r.delayFrom(source); delay > 0 && source != i { // which could take the place of the present routes
					rates = append(slices.Clone(grid), f.clampHidden(float64(lags)/delay))
				}
				for _, rate := range rates {
					candidates = append(candidates, candidate{i, route{source: source, lags: lags, rate: rate}})
				}
			}
		}
	}
	return candidates
}

// explore weighs every way to add a route, drop some, or both, without fitting any.
func (f *fitter) explore(ctx context.Context, x fit) *neighbourhood {
	candidates, count := f.candidatesFor(x.model), len(x.parameters())
	sums := f.linearised(ctx, x, candidates)
	lengths := slices.Clone(sums.Squares)
	for k := range count { // so that what the data leave open gets a huge error, and not none
		sums.Products[k][k] *= 1 + 1e-10
	}
	near, first := &neighbourhood{factor: sums.Eliminate(count)}, 0
	for i, r := range x.model {
		size := len(r.parameters())
		// Each parameter's estimate is a combination of independent errors, with these coefficients.
		errors := list.Map(list.Range(size), func(k int) []float64 {
			unit := make([]float64, count)
			unit[first+k] = 1
			return append(near.factor.Whiten(unit), 0)
		})
		for _, source := range list.Distinct(list.Map(r.routes, func(each route) int { return each.source })) {
			same := alternative{node: i, source: source, row: r, share: 1}
			near.alternatives = append(near.alternatives, f.dropping(same, len(r.routes), errors)...)
		}
		for k, c := range candidates {
			const redundant = 1e-7
			column := count + 1 + k
			if c.node != i || !(sums.Squares[column] > redundant*lengths[column]) {
				continue
			}
			length, shifts := math.Sqrt(sums.Squares[column]), near.factor.Coefficients(column)[first:][:size]
			c.weight = sums.At(count, column) / sums.Squares[column]
			grown := alternative{node: i, source: c.source, row: row{r.rate, append(slices.Clone(r.routes), c.route)}, share: 1}
			grown.change = f.penalty()*float64(c.size()) - c.weight*c.weight*sums.Squares[column]
			if c.lags > 0 {
				grown.share = 0.5
			}
			grown.steps = list.Map(shifts, func(shift float64) float64 { return -shift * c.weight })
			wider := append(numeric.Clone(errors), make([]float64, count+1))
			for k, shift := range append(shifts, -1) {
				wider[k][count] = -shift / length
			}
			near.alternatives = append(near.alternatives, f.dropping(grown, len(r.routes), wider)...)
		}
		first += size
	}
	slices.SortStableFunc(near.alternatives, func(a, b alternative) int { return cmp.Compare(a.change, b.change) })
	return near
}

// dropping returns an alternative as it is, without each of the source's old routes, and without all of them, where that leaves
// a number that is allowed. The first old routes are the fit's own, and errors is by parameter of the row.
func (f *fitter) dropping(a alternative, old int, errors [][]float64) (alternatives []alternative) {
	own := list.Indices(old, func(k int) bool { return a.row.routes[k].source == a.source })
	added := len(a.row.routes) - old
	choices := append([][]int{nil}, slices.Collect(slices.Chunk(own, 1))...)
	if len(own) > 1 {
		choices = append(choices, own)
	}
	for _, dropped := range choices {
		left := len(own) + added - len(dropped)
		isAllowed := left >= 1 && left <= mostRoutes
		if f.isPlain {
			isAllowed = left == 1 && a.source != a.node
		} else if a.source == a.node {
			isAllowed = left <= 1
		}
		isSame := added == len(dropped) && (added == 0 || a.row.routes[dropped[0]].lags == a.row.routes[old].lags)
		if isAllowed && !isSame {
			alternatives = append(alternatives, f.without(a, dropped, errors))
		}
	}
	return alternatives
}

// without holds some routes' weights at 0 and their rates as they are, and moves the row's other parameters to make up for that.
func (f *fitter) without(a alternative, dropped []int, errors [][]float64) alternative {
	steps, errors := append(slices.Clone(a.steps), make([]float64, len(errors)+1-len(a.steps))...), numeric.Clone(errors)
	hold := func(k int, step float64) {
		variance := vector.Dot(errors[k], errors[k])
		if variance == 0 {
			return
		}
		gap, held := step-steps[k], slices.Clone(errors[k])
		a.change += gap * gap / variance
		for other := range errors {
			slope := vector.Dot(errors[other], held) / variance
			steps[other] += slope * gap
			vector.AddScaled(errors[other], -slope, held)
		}
	}
	place, kept := 1, row{a.row.rate, slices.Clone(a.row.routes)}
	for k, each := range kept.routes {
		if slices.Contains(dropped, k) {
			if hold(place, -each.weight); each.lags > 0 {
				hold(place+1, 0)
			}
			a.change -= f.penalty() * float64(each.size())
		}
		place += each.size()
	}
	f.move(kept.parameters(), steps)
	kept.routes = list.Pick(kept.routes, list.Without(list.Range(len(kept.routes)), dropped))
	a.row, a.steps = kept, nil
	return a
}
