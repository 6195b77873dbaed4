package dynamics

import (
	"context"
	"math"

	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
)

// objective is data to fit: records or spectra.
type objective interface {
	evaluate(ctx context.Context, m model) evaluation
	// count is the number of real readings.
	count() int
	// worth is the number of independent ones that those are worth.
	worth() float64
}

// evaluation is one model's residuals.
type evaluation interface {
	// cost is χ², under the objective's present weights.
	cost() float64
	// linearise returns the sums of the derivatives by the parameters, the residuals, and the derivatives by the candidates' weights.
	linearise(ctx context.Context, candidates []candidate) *gram.Sums
	// reweigh sets the objective's weights from these residuals.
	reweigh()
}

// fit is a model with its residuals.
type fit struct {
	model
	evaluation
}

// fitter fits models to one objective.
type fitter struct {
	objective
	rates
	// isShort says that the records last so few time constants that their first states, or a drift, could hide what the inputs do.
	// isPlain allows one route from each source, and no hidden loop, drift or unknown start.
	isShort, isPlain bool
}

// rateSpread is the standard deviation of a weak prior on the logarithm of each rate. It settles those that the data leave open.
const rateSpread = 3

func (f *fitter) try(ctx context.Context, m model) fit { return fit{m, f.evaluate(ctx, m)} }

// misfit is χ² with the prior, and +Inf for a model that overflows.
func (f *fitter) misfit(x fit) float64 {
	sum := x.cost()
	for _, p := range x.parameters() {
		if p.isRate {
			sum += math.Pow(math.Log(*p.value/f.typical)/rateSpread, 2)
		}
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

// linearised adds the prior's rows to a fit's sums.
func (f *fitter) linearised(ctx context.Context, x fit, candidates []candidate) *gram.Sums {
	sums, parameters := x.linearise(ctx, candidates), x.parameters()
	for k, p := range parameters {
		if p.isRate {
			sums.Products[k][k] += 1.0 / rateSpread / rateSpread
			sums.Squares[k] += 1.0 / rateSpread / rateSpread
			sums.Products[k][len(parameters)] -= math.Log(*p.value/f.typical) / rateSpread / rateSpread
		}
	}
	return sums
}

// descend is the method of Levenberg and Marquardt. With reweighs, the weights follow the residuals.
func (f *fitter) descend(ctx context.Context, x fit, reweighs bool) fit {
	const mostRounds, leastGain = 40, 0.1
	damping, count := 1e-4, len(x.parameters())
	for round := 0; round < mostRounds && ctx.Err() == nil && !math.IsInf(f.misfit(x), 1); round++ {
		if reweighs {
			x.reweigh()
		}
		sums, before := f.linearised(ctx, x, nil), f.misfit(x)
		for ; damping < 1e4; damping *= 10 {
			damped := sums.Pick(list.Range(count + 1))
			for k := range count {
				damped.Products[k][k] *= 1 + damping
			}
			moved := x.clone()
			f.move(moved.parameters(), damped.Eliminate(count).Coefficients(count))
			if expected := sums.At(count, count) - damped.At(count, count); !(expected > leastGain) {
				return x
			}
			if next := f.try(ctx, moved); f.misfit(next) < before {
				x, damping = next, max(damping/10, 1e-9)
				break
			}
		}
		if before-f.misfit(x) < leastGain {
			break
		}
	}
	return x
}
