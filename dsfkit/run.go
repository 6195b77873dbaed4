package dsfkit

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Run is the inputs and the readings of the nodes over one stretch of time.
type Run struct {
	Name string `json:"name,omitempty"`
	// Times may be uneven, and must not fall.
	Times []float64 `json:"times"`
	// Inputs holds, by node, the input that acts on it. Each value holds until the next time. A node without one has 0.
	Inputs   map[string]Series `json:"inputs,omitempty"`
	Readings map[string]Series `json:"readings,omitempty"`
	// AtRest says that nothing moved before the first time, with all inputs at 0. Otherwise the first state is estimated.
	AtRest bool `json:"at_rest,omitempty"`
}

// Series has a value for each time of a run. A reading that is missing is NaN, and in JSON null.
type Series []float64

// NewRunData estimates G from runs in which every node has an input and readings, as [Load] does with [LoadOptions.Inputs].
func NewRunData(nodes []string, runs ...Run) (*Data, error) {
	return LoadOptions{}.fromRuns(nodes, runs, experiment.Account{})
}

func (o LoadOptions) fromRuns(nodes []string, runs []Run, account experiment.Account) (*Data, error) {
	e := experiment.Classic(slices.Clone(nodes))
	records, err := checkedRecords(nodes, runs)
	if err = cmp.Or(experiment.CheckNodes(nodes), err); err != nil {
		return nil, err
	}
	e.Records, e.Account = list.Map(records, func(r experiment.Record) experiment.Record { return r.Cut(0, len(r.Times)) }), account
	return remember(context.Background(), func(context.Context) (*Data, error) { return o.derive(e) }, "fromRuns", o, nodes, runs, account)
}

// LoadRuns reads the runs that [LoadOptions.Inputs] describes, as they are. A node need not have a column of readings.
func LoadRuns(options LoadOptions, files ...string) ([]Run, error) {
	if err := options.check(files); err != nil {
		return nil, err
	}
	if len(options.Inputs) == 0 {
		return nil, option.Errorf("say which column is the input of which node, with %s", phrase.Option("input COLUMN=NODE", "Inputs"))
	}
	e, err := newReader(options).Records(files, false)
	if err != nil {
		return nil, err
	}
	return newRuns(e.Readouts, e.Records), nil
}

// HoldOut returns the data without the last share of each run, and those last stretches, to try a fit on with [Result.Simulate].
func (d *Data) HoldOut(share float64) (rest *Data, heldOut []Run, err error) {
	g, err := d.checked()
	switch {
	case err != nil:
		return nil, nil, err
	case !(share > 0 && share < 1):
		return nil, nil, option.Errorf("the share to hold out is %g; give one between 0 and 1, such as 0.25", share)
	case !g.HasSignals():
		return nil, nil, g.Errorf("only records of inputs have a stretch to hold out; read them with %s", phrase.Option("input", "Inputs"))
	}
	var first, last []experiment.Record
	for _, r := range g.Records {
		cut := int(math.Round((1 - share) * float64(len(r.Times))))
		first, last = append(first, r.Cut(0, cut)), append(last, r.Cut(cut, len(r.Times)))
	}
	account := experiment.Account{Files: g.Files, Inputs: g.Inputs}
	account.Notef("The last %.3g%% of each run was held out.", 100*share)
	rest, err = d.Options.fromRuns(d.Nodes, newRuns(d.Nodes, first), account)
	return rest, newRuns(d.Nodes, last), err
}

// newRuns shares the records' numbers.
func newRuns(nodes []string, records []experiment.Record) []Run {
	return list.Map(records, func(r experiment.Record) Run {
		return Run{r.Name, r.Times, seriesByNode(nodes, r.Inputs), seriesByNode(nodes, r.Readings), r.AtRest}
	})
}

func seriesByNode(nodes []string, all [][]float64) map[string]Series {
	series := map[string]Series{}
	for i, values := range all {
		if values != nil {
			series[nodes[i]] = values
		}
	}
	return list.Rekey[string](series)
}

// plainRecords is the inverse of newRuns.
func plainRecords(nodes []string, runs []Run) (records []experiment.Record) {
	inOrder := func(series map[string]Series) [][]float64 {
		return list.Map(nodes, func(node string) []float64 { return series[node] })
	}
	for k, r := range runs {
		record := experiment.Record{Name: cmp.Or(r.Name, fmt.Sprint("run ", k+1)), Times: r.Times, AtRest: r.AtRest}
		record.Inputs, record.Readings = inOrder(r.Inputs), inOrder(r.Readings)
		records = append(records, record)
	}
	return records
}

func checkedRecords(nodes []string, runs []Run) ([]experiment.Record, error) {
	if len(runs) == 0 {
		return nil, errors.New("there is no run; give at least one, with its times and inputs")
	}
	records := plainRecords(nodes, runs)
	for k, r := range runs {
		named := slices.Concat(slices.Sorted(maps.Keys(r.Inputs)), slices.Sorted(maps.Keys(r.Readings)))
		if unknown := list.Without(named, nodes); unknown != nil {
			return nil, fmt.Errorf("%s names %s, which is no node; use %s", records[k].Name, unknown[0], phrase.List(nodes))
		}
		if err := records[k].Check(nodes); err != nil {
			return nil, err
		}
	}
	return records, nil
}

// MarshalJSON writes null for NaN.
func (s Series) MarshalJSON() ([]byte, error) {
	values := make([]*float64, len(s))
	for k := range s {
		if !math.IsNaN(s[k]) {
			values[k] = &s[k]
		}
	}
	return json.Marshal(values)
}

// UnmarshalJSON reads null as NaN.
func (s *Series) UnmarshalJSON(text []byte) error {
	var values []*float64
	err := json.Unmarshal(text, &values)
	*s = list.Map(values, func(value *float64) float64 { return *cmp.Or(value, new(math.NaN())) })
	return err
}
