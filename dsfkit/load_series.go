package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/support/limit"
)

// fromSeries returns a recording, or fills the data with frequency responses.
func (l *loader) fromSeries(d *Data, readings []*reading.Reading, settings reading.Settings) (*Recording, error) {
	overTime := readings[0].OverTime
	if l.Control != "" || l.Design != "" || l.Average || l.Omega != "" || l.Rows != "" || overTime && l.Weights != "" || !overTime && l.Transform != "" {
		return nil, d.blame(errors.New("this table lists times or frequencies itself, so some of the options do not apply; leave out those for rows, a control file, a design, averaging and omega (weights are for frequencies, and a transform for times)"))
	}
	series, err := reading.GatherSeries(readings, settings)
	if err != nil {
		return nil, err
	}
	if d.takeAccount(series.Account); !overTime {
		return nil, d.blame(cmp.Or(d.takeFrequencies(series.Courses), l.readWeights(d)))
	}
	r := &Recording{Nodes: d.Nodes, Transform: l.Transform}
	for _, c := range series.Courses {
		r.Traces = append(r.Traces, Trace{d.Nodes[c.Input], d.Nodes[c.Node], c.Replicate + 1, c.At, cmplxs.Real(make([]float64, len(c.Values)), c.Values)})
	}
	return r, nil
}

// takeFrequencies needs one grid, since each frequency is a problem of its own.
func (d *Data) takeFrequencies(courses []reading.Course) error {
	replicates := 0
	for _, c := range courses {
		d.Omega, replicates = append(d.Omega, c.At...), max(replicates, c.Replicate+1)
	}
	slices.Sort(d.Omega)
	d.Omega = slices.Clone(slices.Compact(d.Omega))
	whole := map[[2]int]bool{}
	for _, c := range courses {
		whole[[2]int{c.Input, c.Node}] = whole[[2]int{c.Input, c.Node}] || len(c.At) == len(d.Omega)
	}
	for _, c := range courses {
		if !whole[[2]int{c.Input, c.Node}] {
			return fmt.Errorf("the response of %s to %s has %d of the %d frequencies; measure every pair on one grid, and write each frequency with the same digits", d.Nodes[c.Node], d.Nodes[c.Input], len(c.At), len(d.Omega))
		}
	}
	if err := limit.CheckResponses(len(d.Nodes), replicates*len(d.Omega)); err != nil {
		return err
	}
	d.Responses = make([][]Matrix, len(d.Omega))
	for f := range d.Responses {
		for range replicates {
			d.Responses[f] = append(d.Responses[f], unmeasured(len(d.Nodes), true))
		}
	}
	for _, c := range courses {
		for k, omega := range c.At {
			f, _ := slices.BinarySearch(d.Omega, omega)
			d.Responses[f][c.Replicate].set(c.Node, c.Input, c.Values[k])
		}
	}
	return nil
}

// readGrid takes the frequencies and their weights from the files named in the options.
func (l *loader) readGrid(d *Data) (err error) {
	if l.Omega != "" {
		if d.Omega, err = l.readList(l.Omega); err != nil {
			return err
		}
		d.Files = append(d.Files, l.Omega)
	}
	return l.readWeights(d)
}

func (l *loader) readWeights(d *Data) (err error) {
	if d.Weights == nil {
		d.Weights = trapezoidWeights(d.Omega)
	}
	if l.Weights != "" {
		d.Weights, err = l.readList(l.Weights)
		d.Files, d.Notes = append(d.Files, l.Weights), append(d.Notes, "The frequencies have the weights in "+l.Weights+".")
	}
	return err
}
