package predict

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/sparse"
)

// network is one draw, ready to be solved.
type network struct {
	sampler.Draw
	nodes   int
	targets []responses.StatedTarget
	// sources lists the nodes that have links out, and place is its inverse.
	sources []int
	place   map[int]int
	// loops is the elimination of I − Q among the sources, for the cuts that were last in force.
	loops []sparse.Transfer
	cuts  string
}

func newNetwork(d sampler.Draw, nodes int, targets []responses.StatedTarget) *network {
	sources := list.Distinct(list.Filter(d.From, func(from int) bool { return from < nodes }))
	return &network{Draw: d, nodes: nodes, targets: targets, sources: sources, place: list.Places(sources)}
}

// state is how a treatment changes each node.
type state struct {
	// A node passes on passing × its activity + offset. One that is clamped takes nothing from its links.
	drive, overshoot, passing, offset []float64
	clamped                           map[int]float64
	cuts                              string
}

func (n *network) stateUnder(doses []float64) state {
	s := state{
		drive: make([]float64, n.nodes), overshoot: make([]float64, n.nodes), offset: make([]float64, n.nodes),
		passing: slices.Repeat([]float64{1}, n.nodes), clamped: map[int]float64{},
	}
	for k, t := range n.targets {
		effect, dose := n.Targets[k], doses[t.Perturbation]
		if dose == 0 {
			continue
		}
		if effect.Clamped {
			s.clamped[t.Node], dose = effect.Level, 1
		}
		if effect.Clamped || effect.Blocking > 0 {
			s.cuts += fmt.Sprint(k, dose, ";")
		}
		s.drive[t.Node] += effect.Push * dose
		s.overshoot[t.Node] += effect.Overshoot * dose
		if effect.Blocking > 0 {
			s.passing[t.Node] *= math.Exp(-effect.Blocking * dose)
			s.offset[t.Node] = (s.passing[t.Node] - 1) * effect.Basal
		}
	}
	return s
}

// solve returns the readings under doses of each perturbation, and what each node passes on.
func (n *network) solve(doses []float64) (readings, passed []float64) {
	s := n.stateUnder(doses)
	activity := n.advance(s, doses, s.offset)
	passed = make([]float64, n.nodes)
	solved := list.Pick(activity, n.sources)
	for _, step := range n.eliminate(s) {
		solved[step.To] += real(step.Gain) * solved[step.From]
	}
	for k, j := range n.sources {
		passed[j] = s.passing[j]*solved[k] + s.offset[j]
	}
	activity = n.advance(s, doses, passed)
	floats.Add(floats.MulTo(passed, s.passing, activity), s.offset)
	floats.Add(activity, s.overshoot)
	return activity, passed
}

// advance returns each node's activity, given what all pass on.
func (n *network) advance(s state, doses, passed []float64) []float64 {
	activity, sources := slices.Clone(s.drive), slices.Concat(passed, doses)
	for k, from := range n.From {
		activity[n.To[k]] += n.Weights[k] * sources[from]
	}
	for node, level := range s.clamped {
		activity[node] = level
	}
	return activity
}

func (n *network) eliminate(s state) []sparse.Transfer {
	if n.loops != nil && n.cuts == s.cuts {
		return n.loops
	}
	var links []sparse.Transfer
	for k, from := range n.From {
		row, isSource := n.place[n.To[k]]
		if _, isClamped := s.clamped[n.To[k]]; isSource && !isClamped && from < n.nodes {
			links = append(links, sparse.Transfer{To: row, From: n.place[from], Gain: complex(n.Weights[k]*s.passing[from], 0)})
		}
	}
	// A loop with a gain of about 1 gives a wild draw, which the quantiles leave aside.
	n.loops, _ = sparse.Eliminate(len(n.sources), links)
	n.cuts = s.cuts
	return n.loops
}
