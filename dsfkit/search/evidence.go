package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// The logarithm of the ratio of link variance to noise variance has a flat
	// prior of this width: anything that double precision can tell apart.
	logRatioRange = 36
	// Where the data cannot tell "all noise" from "all links", relative noise
	// above this is taken to be the less likely of the two.
	plausibleNoise = 0.1
)

// SelectByEvidence chooses the structure with the largest approximate marginal
// likelihood. Unlike the paper's rule it can work with one replicate and can
// choose no links at all. The support is a structure's share of the evidence
// along the path; it is not a calibrated probability.
//
// The model gives what the links explain one variance and what is left
// another (Zellner's g-prior, with g integrated by Laplace's method). Each
// number of links is equally likely beforehand, and so is each structure of
// that size.
func (p *Problem) SelectByEvidence(path *Path) Selection {
	open, copies := len(path.Delta)-1, p.Multiplicity()
	if open == 0 {
		return selectBest(path, []float64{1})
	}
	freedom := p.replicates*p.nodes*p.nodes - p.nodes - path.MinLinks // degrees of freedom at the start of the path
	n, total := copies*float64(freedom), p.positiveCost(path.Delta[0])
	base := n * math.Log(total/n)
	// logRatio is that of the likelihood to the first structure's. It falls with both links and delta.
	logRatio := func(links int, delta float64) float64 {
		k, left := copies*float64(links), p.positiveCost(delta)
		if signal, noise := (total-left)/k, left/(n-k); links < freedom && signal > noise {
			return (base - k*math.Log(signal) - (n-k)*math.Log(noise)) / 2
		}
		return 0
	}
	logs := logEvidence(path.Delta, logRatio, func(links int) float64 {
		k := copies * float64(links)
		return math.Log(math.Sqrt(4*math.Pi*(1/k+1/max(n-k, 1))) / logRatioRange)
	})
	if freedom == open && path.Delta[0] > 0 {
		// With no scatter to measure noise by, both ends fit equally well. The
		// size of the noise that the first would need tips the balance.
		noise := path.Delta[0] / math.Sqrt(floats.Sum(p.weights)*float64(freedom))
		logs[0] = logs[open]
		if noise > plausibleNoise {
			logs[0] -= math.Ln2
		} else {
			logs[open] -= math.Ln2
		}
	}
	return selectBest(path, normalise(logs))
}

// logEvidence returns logRatio + logWidth − log(number of structures of that size) at
// each position, where logWidth is below 0. Nearly all of a long path has negligible
// evidence, so it is bounded block by block, and left at −Inf.
func logEvidence(delta []float64, logRatio func(links int, delta float64) float64, logWidth func(links int) float64) []float64 {
	const (
		block      = 32 // positions; the product of so many growths cannot overflow
		negligible = 50 // below the best, where a million positions together have under 1e-15 of the support
	)
	open := len(delta) - 1
	growth := func(links int) float64 { return float64(open-links+1) / float64(links) }
	at := func(links int, logCount float64) float64 {
		return logRatio(links, delta[links]) + (logWidth(links) - logCount)
	}
	logCounts, best := []float64{0}, 0.0 // at the ends of the blocks
	for first := 1; first <= open; first += block {
		last, product := min(first+block-1, open), 1.0
		for links := first; links <= last; links++ {
			product *= growth(links)
		}
		logCount := logCounts[first/block] + math.Log(product)
		logCounts, best = append(logCounts, logCount), max(best, at(last, logCount))
	}
	logs := slices.Repeat([]float64{math.Inf(-1)}, open+1)
	logs[0] = 0
	for first := 1; first <= open; first += block {
		last, logCount := min(first+block-1, open), logCounts[first/block]
		if logRatio(first, delta[last])-min(logCount, logCounts[first/block+1]) < best-negligible {
			continue
		}
		for links := first; links <= last; links++ {
			logCount += math.Log(growth(links))
			logs[links] = at(links, logCount)
		}
	}
	return logs
}
