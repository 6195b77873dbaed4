package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Selection is a rule's verdict on a path.
type Selection struct {
	// Links is the number of links chosen. Ties go to the fewest.
	Links int
	// Support rates each position on the path from 0 to 1. The chosen one has
	// the most, which is the rule's confidence.
	Support []float64
}

func selectBest(path *Path, support []float64) Selection {
	return Selection{Links: path.MinLinks + floats.MaxIdx(support), Support: support}
}

// SelectByCurvature is the paper's rule: the largest d″ of Derivatives, with
// d″ as the support. It chooses the first structure only if δ never falls, and
// with one noisy replicate it always chooses the last.
func SelectByCurvature(path *Path) Selection {
	_, second := Derivatives(path.Delta)
	return selectBest(path, second)
}

// SelectByAIC minimises n·ln(δ²/n) + 2K, which on M1's path is method M0. Per
// frequency n counts the N·p² responses and K the free entries of X, both
// doubled for complex data. The support is the Akaike weight.
func (p *Problem) SelectByAIC(path *Path) Selection {
	return p.selectByAkaike(path, func(_, k float64) float64 { return 2 * k })
}

// SelectByAICc is SelectByAIC with the small-sample term 2K(K+1)/(n−K−1).
// Structures with K ≥ n−1 get no support.
func (p *Problem) SelectByAICc(path *Path) Selection {
	return p.selectByAkaike(path, func(n, k float64) float64 {
		if k >= n-1 {
			return math.Inf(1)
		}
		return 2*k + 2*k*(k+1)/(n-k-1)
	})
}

func (p *Problem) selectByAkaike(path *Path, penalty func(n, k float64) float64) Selection {
	copies := p.parts * len(p.weights)
	n := float64(copies * p.replicates * p.nodes * p.nodes)
	logs := make([]float64, len(path.Delta))
	for position, delta := range path.Delta {
		k := float64(copies * (p.nodes + path.MinLinks + position))
		logs[position] = -(n*math.Log(p.positiveCost(delta)/n) + penalty(n, k)) / 2
	}
	return selectBest(path, normalise(logs))
}

// positiveCost returns δ², raised to the rounding floor so that it has a logarithm.
func (p *Problem) positiveCost(delta float64) float64 {
	return max(delta*delta, p.floor*p.floor)
}

// normalise turns logarithms of weights into shares, in place.
func normalise(logs []float64) []float64 {
	total := floats.LogSumExp(logs)
	for k, value := range logs {
		logs[k] = 0
		if !math.IsInf(value, -1) {
			logs[k] = math.Exp(value - total)
		}
	}
	return logs
}
