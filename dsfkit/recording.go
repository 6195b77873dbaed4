package dsfkit

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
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

// NewRecording makes a recording. With nil for nodes they are the measured
// ones, in the order met.
func NewRecording(nodes []string, traces ...Trace) (*Recording, error) {
	r := &Recording{Nodes: slices.Clone(nodes), Traces: list.Map(traces, func(t Trace) Trace {
		return Trace{t.Perturbed, t.Measured, t.Replicate, slices.Clone(t.Times), slices.Clone(t.Levels)}
	})}
	if nodes == nil {
		r.Nodes = list.Distinct(list.Map(traces, func(t Trace) string { return t.Measured }))
	}
	return orNil(r, r.Check())
}

// LoadRecording reads time courses as [Load] does, but keeps them as they are.
func LoadRecording(files ...string) (*Recording, error) {
	return LoadRecordingWith(LoadOptions{}, files...)
}

// LoadRecordingWith is [LoadRecording] with options.
func LoadRecordingWith(options LoadOptions, files ...string) (*Recording, error) {
	e, release, err := options.experiment(files)
	defer release()
	if err == nil && e.Records != nil {
		err = e.Errorf("a recording is of steps, and these runs have inputs of their own; use Load, or LoadRuns")
	} else if err == nil && e.Axis != experiment.Time {
		err = e.Errorf("there is no column of times, or no run has three after its step, so this is no recording; "+
			"use Load, or name the column with %s",
			phrase.Option("column time=LABEL", "Columns"))
	}
	if err != nil {
		return nil, err
	}
	traces, err := responses.Traces(e)
	return orNil(newRecording(e.NodeNames(), traces, options.Transform, e.Account), err)
}

func newRecording(nodes []string, traces []experiment.Trace, transform Transform, account experiment.Account) *Recording {
	return &Recording{nodes, list.Map(traces, func(t experiment.Trace) Trace { return Trace(t) }), transform, LoadOptions{}.origin(account)}
}

func (r *Recording) experiment() (*experiment.Experiment, error) {
	if r == nil || len(r.Traces) == 0 {
		return nil, errors.New("the recording is empty; get one from LoadRecording or NewRecording, with at least one trace")
	}
	e, err := experiment.FromTraces(r.Nodes, list.Map(r.Traces, func(t Trace) experiment.Trace { return experiment.Trace(t) }), r.account())
	return e, cmp.Or(phrase.Blame(responses.Transform(r.Transform).Check(), r.Files...), err)
}

// Check returns the error that any use of the recording would give, if its fields were changed.
func (r *Recording) Check() error {
	e, err := r.experiment()
	if err == nil {
		_, err = responses.Traces(e)
	}
	return err
}

// Responses estimates G(s) at points s = σ + iω, which it chooses from the noise.
// The damping σ lets records end before they settle. Frequencies are in radians
// per unit of the recording's time.
func (r *Recording) Responses() (*Data, error) { return r.derive(false) }

// FinalValues returns the mean response over the last tenth of each record, as
// steady-state data. It warns of records that have not settled.
func (r *Recording) FinalValues() (*Data, error) { return r.derive(true) }

func (r *Recording) derive(finalValues bool) (*Data, error) {
	e, err := r.experiment()
	if err != nil {
		return nil, err
	}
	return r.Options.dataOrError(responses.From(e, responses.Options{Transform: responses.Transform(r.Transform), FinalValues: finalValues}))
}

// Summary says, a sentence to a line, what was recorded and how it was read.
func (r *Recording) Summary() string {
	if err := r.Check(); err != nil {
		return "Invalid recording: " + err.Error()
	}
	summary := words.Recording(r.Nodes, list.Map(r.Traces, func(t Trace) []float64 { return t.Times }), r.Notes)
	return words.WithWarnings(summary, r.Warnings)
}

// String returns the summary and the warnings.
func (r *Recording) String() string {
	if r == nil {
		return r.Summary()
	}
	return paragraphs(r.Summary(), nil, r.Warnings)
}
