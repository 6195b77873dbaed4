package reconstruct

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Finding is what the fit to one context made of a link. Its weight is known only if it was selected.
type Finding struct {
	Probability float64
	Weight      estimate.Interval
}

// Difference is a link that all contexts could have, with the probability that it is not the same in all.
type Difference struct {
	experiment.Link
	Probability float64
	Findings    []Finding
}

const (
	// freeShare is the share of pairs that are expected to go their own way in each context. The rest are alike in all.
	freeShare = 0.2
	// leastChance stands for probabilities that a finite run cannot tell from 0.
	leastChance = 1e-5
	// drift is the share by which a weight may vary and still count as the same.
	drift = 0.1
)

// Differences compares separate fits, given in the order of the first's links. It returns the likeliest first.
//
// Each fit took its links to be unrelated to the others'. Dividing by the common prior gives
// its evidence, which is then weighed under the belief that most pairs are alike.
func Differences(links []experiment.Link, findings []map[experiment.Link]Finding) (all []Difference) {
	var chances []float64
	for _, link := range links {
		d := Difference{Link: link}
		for _, context := range findings {
			if f, found := context[link]; found {
				d.Findings, chances = append(d.Findings, f), append(chances, f.Probability)
			}
		}
		if len(d.Findings) == len(findings) {
			all = append(all, d)
		}
	}
	density := min(max(stat.Mean(chances, nil), leastChance), 0.5)
	for k, d := range all {
		present, absent, none := math.Log((1-freeShare)*density)+logAgreement(d.Findings), math.Log((1-freeShare)*(1-density)), 1.0
		for _, f := range d.Findings {
			chance := min(max(f.Probability, leastChance), 1-leastChance)
			present, absent, none = present+math.Log(chance/density), absent+math.Log((1-chance)/(1-density)), none*(1-chance)
		}
		all[k].Probability = (1 - none) * math.Exp(math.Log(freeShare)-floats.LogSumExp([]float64{present, absent, math.Log(freeShare)}))
	}
	slices.SortStableFunc(all, func(a, b Difference) int { return cmp.Compare(b.Probability, a.Probability) })
	return all
}

// logAgreement compares one weight for all contexts with one each, from a normal prior as wide as the largest.
func logAgreement(findings []Finding) (sum float64) {
	const z95 = 1.96
	weights := list.Filter(list.Map(findings, func(f Finding) estimate.Interval { return f.Weight }),
		func(w estimate.Interval) bool { return w.Value != 0 })
	if len(weights) < 2 {
		return 0
	}
	scale := floats.Norm(list.Map(weights, func(w estimate.Interval) float64 { return w.Value }), math.Inf(1))
	logDensity := func(gap, variance float64) float64 { return -(gap*gap/variance + math.Log(variance)) / 2 }
	mean, doubt := 0.0, 1.0
	for _, w := range weights {
		value, deviation := w.Value/scale, (w.High-w.Low)/(2*z95*scale)
		variance := drift*drift + deviation*deviation
		sum += logDensity(value-mean, doubt+variance) - logDensity(value, 1+variance)
		mean, doubt = mean+(value-mean)*doubt/(doubt+variance), doubt*variance/(doubt+variance)
	}
	return sum
}
