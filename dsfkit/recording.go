package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Recording holds time courses after a step on each node in turn. Get one from
// [LoadRecording], [NewRecording] or [SimulateSteps], and call
// [Recording.Responses] for data to reconstruct from.
type Recording struct {
	Nodes  []string `json:"nodes"`
	Traces []Trace  `json:"traces"`
	// Transform turns each level and its baseline into a response. The default is Difference.
	Transform Transform `json:"transform,omitempty"`
	Origin
}

// Trace is one node's time course in one run.
type Trace struct {
	Perturbed string `json:"perturbed"`
	Measured  string `json:"measured"`
	// Replicate tells the runs that perturb one node apart. Any numbers will do.
	Replicate int `json:"replicate"`
	// Times count from the step, so samples at 0 or before are the baseline. They
	// may be uneven, repeated, in any order, and differ from trace to trace.
	Times  []float64 `json:"times"`
	Levels []float64 `json:"levels"`
}

// fewestSamples after the step is what a cubic through the baseline needs.
const fewestSamples = 3

// NewRecording makes a recording. With nil for nodes they are the measured
// ones, in the order met.
func NewRecording(nodes []string, traces ...Trace) (*Recording, error) {
	r := &Recording{Nodes: slices.Clone(nodes)}
	for _, trace := range traces {
		trace.Times, trace.Levels = slices.Clone(trace.Times), slices.Clone(trace.Levels)
		if r.Traces = append(r.Traces, trace); nodes == nil && !slices.Contains(r.Nodes, trace.Measured) {
			r.Nodes = append(r.Nodes, trace.Measured)
		}
	}
	return r.checked()
}

// addRun adds a replicate of every trace, from levels indexed [time][node][input].
func (r *Recording) addRun(replicate int, times []float64, levels [][][]float64) {
	for j, perturbed := range r.Nodes {
		for i, measured := range r.Nodes {
			trace := Trace{perturbed, measured, replicate, slices.Clone(times), make([]float64, len(times))}
			for t := range times {
				trace.Levels[t] = levels[t][i][j]
			}
			r.Traces = append(r.Traces, trace)
		}
	}
}

func (t Trace) describe() string {
	return fmt.Sprintf("the trace of %s after perturbing %s, replicate %d", t.Measured, t.Perturbed, t.Replicate)
}

// Check returns the error that any use of the recording would give, if its fields were changed.
func (r *Recording) Check() error {
	_, err := r.checked()
	return err
}

func (r *Recording) checked() (*Recording, error) {
	if r == nil || len(r.Traces) == 0 {
		return nil, errors.New("the recording is empty; get one from LoadRecording or NewRecording, with at least one trace")
	}
	if err := cmp.Or((&Data{Nodes: r.Nodes}).checkNodes(), r.Transform.check(), r.checkTraces()); err != nil {
		return nil, blame(r.Files, err)
	}
	return r, nil
}

func (r *Recording) checkTraces() error {
	place, seen := list.Places(r.Nodes), map[string]bool{}
	for _, t := range r.Traces {
		_, isPerturbed := place[t.Perturbed]
		_, isMeasured := place[t.Measured]
		_, at, unusable := firstUnusable([][]float64{t.Times, t.Levels})
		after := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(t.Times))), func(time float64) bool { return time <= 0 })
		switch {
		case !isPerturbed || !isMeasured:
			return fmt.Errorf("%s: that is not between two of the nodes; use the names %s", t.describe(), phrase.List(r.Nodes))
		case seen[t.describe()]:
			return fmt.Errorf("%s is there twice; give each run its own replicate number", t.describe())
		case len(t.Times) != len(t.Levels):
			return fmt.Errorf("%s has %s and %s; give a time for each level", t.describe(), phrase.Count(len(t.Times), "time"), phrase.Count(len(t.Levels), "level"))
		case unusable:
			return fmt.Errorf("%s: sample %d is %g at time %g; both must be finite, so leave that sample out", t.describe(), at+1, t.Levels[at], t.Times[at])
		case len(after) < fewestSamples:
			return fmt.Errorf("%s has %s after the step, which is at time 0; it needs at least %d, and otherwise use the last levels as steady-state data", t.describe(), phrase.Count(len(after), "distinct time"), fewestSamples)
		}
		seen[t.describe()] = true
	}
	return nil
}

// Summary says, a sentence to a line, what was recorded and how it was read.
func (r *Recording) Summary() string {
	if _, err := r.checked(); err != nil {
		return "Invalid recording: " + err.Error()
	}
	var times []float64
	for _, t := range r.Traces {
		times = append(times, t.Times...)
	}
	first := fmt.Sprintf("Step responses of %d nodes (%s): %d traces with %d samples, from time %.4g to %.4g.", len(r.Nodes), phrase.List(r.Nodes), len(r.Traces), len(times), slices.Min(times), slices.Max(times))
	return strings.Join(slices.Concat([]string{first}, r.Notes), "\n")
}

// String returns the summary and the warnings.
func (r *Recording) String() string {
	if r == nil {
		return r.Summary()
	}
	return paragraphs(r.Summary(), nil, r.Warnings)
}
