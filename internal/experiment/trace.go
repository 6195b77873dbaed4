package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Point is one readout's value at a time or a frequency.
type Point struct {
	Readout int
	At      float64
	Value   complex128
}

// Run gathers the points of one run into samples, in the order of their axis. Readouts that
// were measured together share a sample, and one that was measured again starts another. It sorts the points.
func Run(points []Point, axis Axis) (samples []Sample) {
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Or(cmp.Compare(a.At, b.At), a.Readout-b.Readout) })
	first, k := 0, 0 // the first sample at the present point of the axis, and the one being filled
	for n, point := range points {
		switch {
		case n == 0 || point.At != points[n-1].At:
			first, k = len(samples), len(samples)
		case point.Readout != points[n-1].Readout:
			k = first
		default:
			k++
		}
		if k == len(samples) {
			samples = append(samples, Sample{At: point.At})
			if k > 0 { // most samples are like the one before
				samples[k].Values, samples[k].Measured = make([]float64, 0, len(samples[k-1].Values)), make([]int, 0, len(samples[k-1].Values))
			}
		}
		s := &samples[k]
		s.Measured, s.Values = append(s.Measured, point.Readout), append(s.Values, real(point.Value))
		if axis == Frequency {
			s.Imaginary = append(s.Imaginary, imag(point.Value))
		}
	}
	for k := 1; k < len(samples); k++ {
		if slices.Equal(samples[k].Measured, samples[k-1].Measured) {
			samples[k].Measured = samples[k-1].Measured
		}
	}
	return samples
}

// Trace is one node's real values in one run, over time or frequency.
type Trace struct {
	Perturbed, Measured string // the first is empty in a control
	Replicate           int
	Times, Levels       []float64
}

func (t *Trace) String() string {
	return fmt.Sprintf("the trace of %s after perturbing %s, replicate %d", t.Measured, t.Perturbed, t.Replicate)
}

// Traces returns the nodes' traces in the controls and where one node was perturbed alone,
// by that node, the replicate and the node measured.
func (e *Experiment) Traces() (traces []Trace) {
	names, byKey := e.NodeNames(), map[[3]int]Trace{}
	for _, s := range e.Samples {
		input, alone := e.Input(&s)
		perturbed := names[input]
		if s.Doses == nil {
			input, perturbed = -1, ""
		} else if !alone {
			continue
		}
		for node, level := range s.Reals(e.Nodes) {
			if key := [3]int{input, s.Replicate, node}; !math.IsNaN(level) {
				t := byKey[key]
				byKey[key] = Trace{perturbed, names[node], s.Replicate, append(t.Times, s.At), append(t.Levels, level)}
			}
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(byKey), func(a, b [3]int) int { return slices.Compare(a[:], b[:]) }) {
		traces = append(traces, byKey[key])
	}
	return traces
}

// FromTraces describes step responses that a program holds.
func FromTraces(nodes []string, traces []Trace, account Account) (*Experiment, error) {
	e := Classic(nodes)
	e.Axis, e.Account = Time, account
	if err := CheckNodes(nodes); err != nil {
		return nil, e.Blame(err)
	}
	place, seen, runs := list.Places(nodes), map[string]bool{}, map[[2]int][]Point{}
	for _, t := range traces {
		input, isPerturbed := place[t.Perturbed]
		node, isMeasured := place[t.Measured]
		_, at, unusable := numeric.FirstUnusable(t.Times, t.Levels)
		switch {
		case !isPerturbed || !isMeasured:
			return nil, e.Errorf("%s: that is not between two of the nodes; use the names %s", &t, phrase.List(nodes))
		case seen[t.String()]:
			return nil, e.Errorf("%s is there twice; give each run its own replicate number", &t)
		case len(t.Times) != len(t.Levels) || len(t.Times) == 0:
			return nil, e.Errorf("%s has %s and %s; give a time for each level",
				&t, phrase.Count(len(t.Times), "time"), phrase.Count(len(t.Levels), "level"))
		case unusable:
			return nil, e.Errorf("%s: sample %d is %g at time %g; both must be finite, so leave that sample out", &t, at+1, t.Levels[at],
				t.Times[at])
		}
		seen[t.String()] = true
		run := [2]int{input, t.Replicate}
		for k, time := range t.Times {
			runs[run] = append(runs[run], Point{node, time, complex(t.Levels[k], 0)})
		}
	}
	for _, run := range slices.SortedFunc(maps.Keys(runs), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		doses := []Dose{{run[0], 1}}
		for _, s := range Run(runs[run], Time) {
			s.Doses, s.Replicate = doses, run[1]
			e.Samples = append(e.Samples, s)
		}
	}
	return e, nil
}
