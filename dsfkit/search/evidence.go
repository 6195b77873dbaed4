package search

import (
	"math"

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
	spare := p.replicates*p.nodes*p.nodes - p.nodes - path.MinLinks
	n, total := copies*float64(spare), p.positiveCost(path.Delta[0])
	if open == 0 {
		return selectBest(path, []float64{1})
	}

	logs := make([]float64, open+1)              // relative to the first structure
	base, structures := n*math.Log(total/n), 0.0 // the second is the logarithm of their number
	for links := 1; links <= open; links++ {
		k, left := copies*float64(links), p.positiveCost(path.Delta[links])
		if signal, noise := (total-left)/k, left/(n-k); links < spare && signal > noise {
			logs[links] = (base - k*math.Log(signal) - (n-k)*math.Log(noise)) / 2
		}
		width := math.Sqrt(4 * math.Pi * (1/k + 1/max(n-k, 1)))
		structures += math.Log(float64(open-links+1) / float64(links))
		logs[links] += math.Log(width/logRatioRange) - structures
	}
	if spare == open && path.Delta[0] > 0 {
		// With no scatter to measure noise by, both ends fit equally well. The
		// size of the noise that the first would need tips the balance.
		noise := path.Delta[0] / math.Sqrt(floats.Sum(p.weights)*float64(spare))
		logs[0] = logs[open]
		if noise > plausibleNoise {
			logs[0] -= math.Ln2
		} else {
			logs[open] -= math.Ln2
		}
	}
	return selectBest(path, normalise(logs))
}
