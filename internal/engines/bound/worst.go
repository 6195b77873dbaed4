package bound

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// candidate is a direction with a level at which it is known to fail.
type candidate struct {
	direction Direction
	fails     float64
	cause     *search.Contest
}

// Worst searches for the direction that the truth bears least, against the first
// of Theorem, Separation and Greedy that is evaluated, and returns the bound in it.
func Worst(ctx context.Context, truth *Truth, o Options) (*Bound, error) {
	sampling := o.sampling(truth.G.Nodes, cmp.Or(o.Directions, 24), o.Replicates[0])
	chosen, omitted := o.choose(truth, exactNodesSampled)
	if slices.ContainsFunc(omitted[:], func(r Radius) bool { return r.Outcome == Infinite }) {
		return Along(ctx, truth, sampling.draw(0).scaled(), o) // any direction is as bad as any other
	}
	if chosen = list.Without(chosen, []Condition{Certificate}); chosen == nil {
		return nil, option.Errorf("the search for the worst direction needs the greedy condition, or up to %d nodes theorem or separation; "+
			"ask for one of those too", exactNodes)
	}
	m, err := newModel(truth)
	if err != nil {
		return nil, err
	}
	report, total := o.Progress, (sampling.count+2)*progressSteps
	o.Progress = func(done, _ int) { report(done*progressSteps, total) }
	direction, err := m.worst(ctx, sampling, chosen[0], o.quickScan(), o.Options)
	if err != nil {
		return nil, truth.explain(err)
	}
	o.Progress = func(done, _ int) { report(total-progressSteps+done, total) }
	b, err := Along(ctx, truth, direction, o)
	if err == nil {
		b.Worst = chosen[0].String()
	}
	return b, err
}

// worst searches for the real, constant direction in which a condition fails
// soonest. It descends from each sampled direction and keeps the best, so the
// true worst can only be worse. The certificate compares no pair of structures,
// and cannot be the condition.
func (m *model) worst(ctx context.Context, sampling sampling, c Condition, scan Scan, options parallel.Options) (Direction, error) {
	nodes := len(sampling.ranks)
	found, errs := make([]candidate, sampling.count+1), make([]error, sampling.count+1)
	err := parallel.Each(ctx, len(found), options, func() func(int) {
		return func(index int) {
			// All entries at −1 make G singular at ε = 1/p, whatever G_t is.
			start := Direction(build(1, sampling.replicates, nodes, func(_, _, _, _ int) complex128 { return -1 }))
			if index < sampling.count {
				start = sampling.draw(index).scaled()
			}
			found[index], errs[index] = m.descend(ctx, c, scan, start)
		}
	})
	best := slices.MinFunc(found, func(a, b candidate) int { return cmp.Compare(a.fails, b.fails) })
	return best.direction, cmp.Or(err, cmp.Or(errs...))
}

func (m *model) measure(ctx context.Context, c Condition, scan Scan, r *ray) (candidate, error) {
	radii, err := r.failures(ctx, []Condition{c}, scan, func(float64) {})
	return candidate{r.direction, cmp.Or(radii[c].Fails, math.Inf(1)), radii[c].cause}, err
}

// descend moves the direction against the gradient of the binding pair's
// margin, within the box of entries from −1 to 1, while the radius falls.
func (m *model) descend(ctx context.Context, c Condition, scan Scan, start Direction) (candidate, error) {
	const (
		mostRounds = 40
		leastGain  = 1e-3
	)
	best, err := m.measure(ctx, c, scan, m.along(start, 1))
	scan.Resolution = 1 // only a level that fails is needed now, not the first
	for round, moved := 0, true; moved && err == nil && best.cause != nil && round < mostRounds; round++ {
		slope, ok := m.slope(best)
		if !ok {
			break
		}
		moved = false
		for _, length := range []float64{1e6, 16, 4, 1, 0.25, 0.05} {
			ray := m.along(best.direction.step(slope, length), 1)
			scan.Max = best.fails * (1 - leastGain)
			var margin float64
			if margin, err = ray.margin(ctx, c, scan.Max); err == nil && margin <= 0 {
				best, err = m.measure(ctx, c, scan, ray)
				moved = true
			}
			if moved || err != nil {
				break
			}
		}
	}
	return best, err
}

func (d Direction) step(slope Direction, length float64) Direction {
	moved := Direction(build(1, len(d[0]), len(d[0][0]), func(_, k, i, j int) complex128 {
		return complex(min(max(real(d[0][k][i][j])-length*real(slope[0][k][i][j]), -1), 1), 0)
	}))
	if moved.Peak() == 0 {
		return d
	}
	return moved.scaled()
}

// slope returns the gradient of the binding pair's margin, with a peak of 1. X
// is optimal already, so δ² changes only through Λ itself: with Y = G_t X, the
// gradient in replicate k is proportional to Re Σ_f w_f (G_k X − I) Yᴴ.
func (m *model) slope(at candidate) (Direction, bool) {
	noisy := at.direction.Apply(at.fails, m.g)
	problem, err := m.problem(noisy)
	if err != nil {
		return nil, false
	}
	rival, rivalErr := problem.Fit(at.cause.Rival)
	allowed, allowedErr := problem.Fit(at.cause.Allowable)
	if errors.Join(rivalErr, allowedErr) != nil {
		return nil, false
	}
	sign := 1.0
	if at.cause.Widened {
		sign = -1
	}
	total := Direction(build(1, len(noisy[0]), len(m.g[0]), func(_, _, _, _ int) complex128 { return 0 }))
	for f, weight := range m.weights {
		total.addGradient(sign*weight, m.g[f], noisy[f], inverseOf(rival, at.cause.Rival, f))
		total.addGradient(-sign*weight, m.g[f], noisy[f], inverseOf(allowed, at.cause.Allowable, f))
	}
	return total.scaled(), total.Peak() > 0
}

func (d Direction) addGradient(weight float64, exact [][]complex128, noisy [][][]complex128, x [][]complex128) {
	adjoint := linalg.Transpose(linalg.Product(exact, x))
	for _, row := range adjoint {
		for j := range row {
			row[j] = cmplx.Conj(row[j])
		}
	}
	for k, g := range noisy {
		residual := linalg.Product(g, x)
		for i := range residual {
			residual[i][i]--
		}
		for i, row := range linalg.Product(residual, adjoint) {
			for j, z := range row {
				d[0][k][i][j] += complex(weight*real(z), 0)
			}
		}
	}
}

// inverseOf returns X = P⁻¹(I − Q) at one frequency.
func inverseOf(fit *search.Fit, links []search.Link, f int) [][]complex128 {
	x := make([][]complex128, len(fit.P))
	for i := range x {
		x[i] = make([]complex128, len(x))
		x[i][i] = 1 / fit.P[i][f]
	}
	for k, link := range links {
		x[link.To][link.From] = -fit.Q[k][f] / fit.P[link.To][f]
	}
	return x
}
