package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// source is one column of X: a node, and the nodes that it truly acts on, with itself, in ascending order.
type source struct {
	node int
	free []int
}

// drop is a link leaving a column's fit, and the entries that were free just before.
type drop struct {
	source, to int
	free       []int
	// reached is the dearest cost in the column so far, by which M2 merges the columns.
	reached float64
}

// loss is a true link that M2 drops while a false one remains.
type loss struct{ lost, kept drop }

// findLoss runs M2 on the columns of a few sources alone: no other column can change the order of their links.
// The responses are by frequency and column, and the sources' targets by frequency.
func findLoss[T linalg.Scalar](responses, targets [][][]T, weights []float64, sources []source) (found loss, fails bool) {
	var factorised []*linalg.Factorisation[T]
	for f := range responses {
		if factorised = append(factorised, linalg.Factorise(responses[f], targets[f])); factorised[f].Dependence().Singular() {
			return found, false
		}
	}
	sweep := linalg.NewSweep(factorised, weights)
	found.lost.reached = math.Inf(1)
	for k, s := range sources {
		free := list.Range(len(responses[0]))
		sweep.Start(k, nil, list.Without(free, []int{s.node}))
		for reached := 0.0; len(free) > 1; {
			to := sweep.Cheapest()
			cost := sweep.Cost(to)
			next := drop{k, to, free, max(reached, cost)}
			if slices.Contains(s.free, to) {
				if others := list.Without(free, s.free); others != nil {
					rival := slices.MinFunc(others, func(a, b int) int { return cmp.Compare(sweep.Cost(a), sweep.Cost(b)) })
					return loss{next, drop{k, rival, free, next.reached}}, true
				}
				if next.reached < found.lost.reached {
					found.lost = next
				}
				break
			}
			if cost > found.kept.reached {
				found.kept = next
			}
			sweep.Drop(to)
			free, reached = slices.DeleteFunc(slices.Clone(free), func(entry int) bool { return entry == to }), next.reached
		}
	}
	return found, found.lost.reached < found.kept.reached
}
