package bound

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// prover shows that a condition holds on whole intervals of ε, each from one evaluation at its middle.
//
// With M the stack of I + εΛ₀ and Λ that of Λ₀, a step h moves each vector Mv by at most η = h‖ΛM⁺‖₂ of its length. It so turns
// each span by at most asin η, and changes each column's δ by at most √N·asin η. docs/bound.md has the rest.
type prover struct {
	*ray
	// rates holds ‖ΛM⁺‖₂ for each of the direction's frequencies, at the level anchor.
	rates  []float64
	anchor float64
}

// prove finds how far each condition but Greedy holds without a gap. It goes no further than the scan did.
func (r *ray) prove(ctx context.Context, scanned map[Condition]failure, progress func(share float64)) (map[Condition]float64, error) {
	p, proved := &prover{ray: r}, map[Condition]float64{}
	for c := range Greedy {
		if _, chosen := scanned[c]; !chosen {
			continue
		}
		start := 0.0
		if Theorem.implies(c) {
			start = proved[Theorem]
		}
		var err error
		proved[c], err = p.extend(ctx, c, start, scanned[c].Holds, func(share float64) { progress((float64(c) + share) / float64(Greedy)) })
		if err != nil {
			return nil, err
		}
	}
	return proved, nil
}

// extend adds intervals, wider after one that is proved and narrower after one that is not, until it is near the end.
func (p *prover) extend(ctx context.Context, c Condition, reached, end float64, progress func(float64)) (float64, error) {
	const (
		nearEnough = 0.996
		narrowest  = 1e-6 // of the end
		mostSteps  = 2000
	)
	width := end / 32
	for step := 0; step < mostSteps && reached < nearEnough*end && width > narrowest*end; step++ {
		next := min(reached+width, end)
		holds, err := p.holdsOn(ctx, c, reached, next)
		switch {
		case err != nil:
			return 0, err
		case holds:
			reached, width = next, 1.1*width
		default:
			width *= 0.6
		}
		progress(reached / end)
	}
	return reached, nil
}

func (p *prover) holdsOn(ctx context.Context, c Condition, low, high float64) (bool, error) {
	middle := (low + high) / 2
	slack, bounded := p.slack(middle, (high-low)/2)
	if !bounded {
		return false, ctx.Err()
	}
	problem, err := p.problem(middle)
	switch {
	case errors.Is(err, errSingular):
		return false, nil
	case err != nil:
		return false, err
	case c == Certificate:
		return p.model.truth.CertificateHolds(ctx, problem, slack, p.threads)
	}
	theorem, separation, err := p.model.truth.PairsHold(ctx, problem, slack, p.threads)
	return c == Theorem && theorem || c == Separation && separation, err
}

// slack bounds the change in any column's δ within a step of a level.
func (p *prover) slack(level, step float64) (slack float64, bounded bool) {
	const stale = 0.05 // the share by which a rate may have grown before it is worth renewing
	if p.rates == nil || p.fastest()*math.Abs(level-p.anchor) > stale || math.IsInf(p.fastest(), 1) {
		p.anchor, p.rates = level, nil
		for _, replicates := range p.direction {
			p.rates = append(p.rates, turningRate(replicates, level))
		}
	}
	for f, weight := range p.model.weights {
		rate := p.rates[min(f, len(p.rates)-1)]
		eta := step * rate / (1 - rate*math.Abs(level-p.anchor))
		if !(eta < 1) {
			return 0, false
		}
		slack = math.Hypot(slack, math.Sqrt(weight)*math.Asin(eta))
	}
	return math.Sqrt(float64(len(p.direction[0]))) * slack, true
}

func (p *prover) fastest() float64 { return slices.Max(p.rates) }

// turningRate returns ‖ΛM⁺‖₂, or +Inf if M has lost rank.
func turningRate(replicates [][][]complex128, level float64) float64 {
	var noise, whole mat.Matrix
	forms := realForms(replicates)
	for _, lambda := range forms {
		noise, whole = stack(noise, lambda), stack(whole, plusIdentity(level, lambda))
	}
	var qr mat.QR
	var upper, inverse, rate mat.Dense
	qr.Factorize(whole)
	qr.RTo(&upper)
	_, size := upper.Dims()
	if inverse.Inverse(upper.Slice(0, size, 0, size)) != nil {
		return math.Inf(1)
	}
	rate.Mul(noise, &inverse)
	return spectralNorm(&rate)
}
