package reconstruct

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/predict"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// HeldOut is a reading that a fit did not see, with what the network and the additive model expected; see dsfkit.HeldOut.
type HeldOut struct {
	Fold                    int
	Sample, Condition, Node string
	Measured                float64
	Network, Additive       estimate.Interval
}

// fold reports whether a sample is held out.
type fold func(replicate, condition int) bool

// CrossValidate fits the default method again for each fold. It takes responses that have been checked.
func CrossValidate(ctx context.Context, given *responses.G, options Options) (held []HeldOut, folds int, err error) {
	if given.Omega != nil || given.IsComplex() {
		return nil, 0, given.Errorf("cross-validation is for steady states; for time courses, take their final values")
	}
	g := given.WithDesign()
	required, requiredErr := g.Indices(options.Require)
	forbidden, forbiddenErr := g.Indices(options.Forbid)
	expected, err := reduce(g, options.Expected)
	if err = cmp.Or(requiredErr, forbiddenErr, err); err != nil {
		return nil, 0, err
	}
	all := chooseFolds(g, options.Seed)
	if all == nil {
		return nil, 0, g.Errorf("no sample can be held out, since each is the only one with its perturbation; add replicates or combinations")
	}
	progress := options.Progress
	for number, isHeld := range all {
		if progress != nil {
			options.Progress = func(done, total int) { progress(1000*number+1000*done/total, 1000*len(all)) }
		}
		rest := g.Without(isHeld)
		posterior, err := runSampler(ctx, rest, options, search.Options{Required: required, Forbidden: forbidden}, expected)
		if err != nil {
			return nil, 0, err
		}
		network, additive := predict.NewEnsemble(rest, posterior.Draws, posterior.Noise), predict.NewEnsemble(rest, nil, posterior.Noise)
		for _, h := range heldOut(g, isHeld, network, additive, rest.Unmeasured()) {
			h.Fold = number
			held = append(held, h)
		}
	}
	return held, len(all), nil
}

func heldOut(g *responses.G, isHeld fold, network, additive predict.Predictor, unmeasured []int) (held []HeldOut) {
	readings, columns := g.Readings(), g.Columns()
	for c, condition := range g.Design.Conditions {
		for _, k := range list.Indices(len(condition.Samples), func(k int) bool { return isHeld(k, c) }) {
			ours, theirs := network.Predict(condition.Doses), additive.Predict(condition.Doses)
			for _, i := range list.Without(list.Indices(len(g.Nodes), func(i int) bool { return !math.IsNaN(readings[k][i][c]) }), unmeasured) {
				held = append(held, HeldOut{0, condition.Samples[k], columns[c], g.Nodes[i], readings[k][i][c], ours.Readings[i], theirs.Readings[i]})
			}
		}
	}
	return held
}

// chooseFolds holds out whole conditions if it can, and combinations if there are enough. Otherwise it holds out replicates.
func chooseFolds(g *responses.G, seed uint64) (folds []fold) {
	const usualFolds, enough = 5, 12 // with no more than enough conditions, each is a fold
	conditions, doses := g.Design.Conditions, g.Design.Doses()
	leavesAll := func(held []int) bool {
		return !slices.ContainsFunc(doses, func(amounts []float64) bool {
			return list.Without(list.Indices(len(amounts), func(c int) bool { return amounts[c] != 0 }), held) == nil
		})
	}
	spare := list.Indices(len(conditions), func(c int) bool { return leavesAll([]int{c}) })
	if combined := list.Filter(spare, func(c int) bool { return len(conditions[c].Doses) > 1 }); len(combined) > enough {
		spare = combined
	}
	sets := make([][]int, len(spare))
	if len(spare) > enough {
		sets = sets[:usualFolds]
	}
	for turn, k := range rand.New(rand.NewPCG(seed, 0)).Perm(len(spare)) {
		for try := range sets {
			if set := &sets[(turn+try)%len(sets)]; leavesAll(append(slices.Clone(*set), spare[k])) {
				*set = append(*set, spare[k])
				break
			}
		}
	}
	for _, set := range sets {
		folds = append(folds, func(_, c int) bool { return slices.Contains(set, c) })
	}
	count := min(g.Replicates(), usualFolds)
	for k := 0; k < count && spare == nil && count > 1; k++ {
		folds = append(folds, func(replicate, c int) bool { return replicate%count == k && len(conditions[c].Samples) > 1 })
	}
	return folds
}

// Accuracy scores predictions; see dsfkit.Accuracy.
type Accuracy struct{ RMSE, Correlation, Coverage float64 }

// Score also returns by how many standard errors the network's squared error is the smaller, condition by condition.
func Score(held []HeldOut) (network, additive Accuracy, lead float64) {
	measured := list.Map(held, func(h HeldOut) float64 { return h.Measured })
	gains := map[string]float64{}
	score := func(expected []estimate.Interval, sign float64) (a Accuracy) {
		for k, e := range expected {
			gains[held[k].Condition] += sign * (e.Value - measured[k]) * (e.Value - measured[k])
			a.RMSE = math.Hypot(a.RMSE, (e.Value-measured[k])/math.Sqrt(float64(len(held))))
			if e.Low <= measured[k] && measured[k] <= e.High {
				a.Coverage += 1 / float64(len(held))
			}
		}
		if r := stat.Correlation(list.Map(expected, func(e estimate.Interval) float64 { return e.Value }), measured, nil); numeric.IsFinite(r) {
			a.Correlation = r
		}
		return a
	}
	network = score(list.Map(held, func(h HeldOut) estimate.Interval { return h.Network }), -1)
	additive = score(list.Map(held, func(h HeldOut) estimate.Interval { return h.Additive }), 1)
	mean, deviation := stat.MeanStdDev(slices.Sorted(maps.Values(gains)), nil)
	return network, additive, mean / deviation * math.Sqrt(float64(len(gains)))
}
