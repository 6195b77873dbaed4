package sampler

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
)

// target is where a stated target stands in the model.
type target struct {
	responses.StatedTarget
	place      int   // of its node
	conditions []int // that have its perturbation
	// isOwn says that data.doses holds its doses. Otherwise a push has an input, as does a block, for what it may do to the reading.
	isOwn bool
	// input is the source that stands for it, and inhibitor its place in a blockedNode. Each is −1 if it has none.
	input, inhibitor int
}

// placeTargets gives each perturbation its part in the model, with doses as shares of its largest.
func (s *Sampler) placeTargets(design *responses.Design) {
	d, doses, place := s.data[0], design.Doses(), list.Places(s.order)
	s.largestDoses = design.LargestDoses()
	for k, largest := range s.largestDoses {
		floats.Scale(1/largest, doses[k])
	}
	addInput := func(perturbation int) (source int) {
		d.inputs, s.origins = append(d.inputs, doses[perturbation]), append(s.origins, len(s.order)+perturbation)
		d.inputUnits = append(d.inputUnits, s.largestDoses[perturbation])
		return d.columns() - 1
	}
	d.learntInputs = len(list.Map(design.Learnt(), addInput))
	d.doses = linalg.NewMatrix[float64](d.nodes(), len(design.Conditions))
	s.targets = list.Map(design.Targets(), func(t responses.StatedTarget) target {
		given := list.Indices(len(design.Conditions), func(c int) bool { return doses[t.Perturbation][c] != 0 })
		return target{StatedTarget: t, place: place[t.Node], conditions: given, input: -1, inhibitor: -1}
	})
	// Pushes come first, since a knockout can do without a direct effect.
	order := list.Range(len(s.targets))
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(slices.Index(experiment.Actions, s.targets[a].Action), slices.Index(experiment.Actions, s.targets[b].Action))
	})
	for _, k := range order {
		t := &s.targets[k]
		given, isFree := doses[t.Perturbation], floats.Norm(d.doses[t.place], 1) == 0
		isSeen := slices.ContainsFunc(t.conditions, func(c int) bool { return d.isMeasuredIn(t.place, c) })
		if t.Action == experiment.Knockout {
			given = list.Map(given, math.Ceil)
		}
		switch {
		case t.Action == experiment.Block:
			if t.inhibitor = d.addInhibitor(t.place, given, partialBlock); isSeen {
				t.input = addInput(t.Perturbation)
			}
		case t.Action == experiment.Knockout && !isSeen:
			t.inhibitor = d.addInhibitor(t.place, given, completeBlock)
		case isFree:
			d.doses[t.place], t.isOwn = given, true
		case t.Action == experiment.Push:
			t.input = addInput(t.Perturbation)
		}
		// A knockout by itself is a push by another name.
		isCombined := slices.ContainsFunc(t.conditions, func(c int) bool { return len(design.Conditions[c].Doses) > 1 })
		if t.Action == experiment.Knockout && isSeen && (isCombined || !isFree || len(design.Perturbations[t.Perturbation].Targets) > 1) {
			if d.knockouts == nil {
				d.knockouts = map[int][]int{}
			}
			d.knockouts[t.place] = list.Distinct(append(d.knockouts[t.place], t.conditions...))
		}
	}
}

// addInhibitor returns its place among the node's.
func (d *data) addInhibitor(node int, doses []float64, prior normal) int {
	k := slices.IndexFunc(d.blocked, func(b blockedNode) bool { return b.node == node })
	if k < 0 {
		k, d.blocked = len(d.blocked), append(d.blocked, blockedNode{node: node})
	}
	b := &d.blocked[k]
	b.doses, b.priors = append(b.doses, doses), append(b.priors, prior)
	return len(b.doses) - 1
}

// restrictInputs lets the input of a stated target act on that alone.
func (s *Sampler) restrictInputs() {
	for _, t := range list.Filter(s.targets, func(t target) bool { return t.input >= 0 }) {
		for _, row := range s.status {
			row[t.input] = unsought
		}
		if s.status[t.place][t.input] = Open; t.Action == experiment.Push {
			s.status[t.place][t.input] = Required
		}
	}
}
