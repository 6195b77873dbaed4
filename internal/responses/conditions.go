package responses

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// byCondition gives the responses a column for each set of doses, in the order met. Samples with the same doses are replicates.
func (g *G) byCondition(e *experiment.Experiment, options Options) error {
	controls, err := g.controlsOf(e)
	if err != nil {
		return err
	}
	g.Design = &Design{Context: e.Samples[0].Context}
	var columns [][]column
	place := map[string]int{}
	for _, s := range list.Filter(e.Samples, func(s experiment.Sample) bool { return s.Doses != nil }) {
		doses := slices.SortedFunc(slices.Values(s.Doses), func(a, b experiment.Dose) int { return a.Perturbation - b.Perturbation })
		c, met := place[fmt.Sprint(doses)]
		if !met {
			c, place[fmt.Sprint(doses)] = len(columns), len(columns)
			columns, g.Design.Conditions = append(columns, nil), append(g.Design.Conditions, Condition{Doses: doses})
		}
		columns[c] = append(columns[c], column{place: s.Place, values: s.Reals(e.Nodes), errors: errorsOf(s, e.Nodes),
			control: controls[s.Control], dose: 1})
		condition := &g.Design.Conditions[c]
		condition.Samples, condition.Batches = append(condition.Samples, s.Name), append(condition.Batches, s.Batch)
	}
	if columns == nil {
		return g.Errorf("every sample is a control; say which were perturbed, in a sample sheet given with %s",
			phrase.Option("samples", "Samples"))
	}
	hasBatches := slices.ContainsFunc(e.Samples, func(s experiment.Sample) bool { return s.Batch != e.Samples[0].Batch })
	for c := range columns {
		condition := &g.Design.Conditions[c]
		if options.Average {
			columns[c], condition.Samples = average(columns[c]), []string{phrase.List(condition.Samples)}
		}
		if options.Average || !hasBatches {
			condition.Batches = nil
		}
	}
	nodeOf := list.Places(e.Nodes)
	for _, p := range e.Perturbations {
		g.Design.Perturbations = append(g.Design.Perturbations, experiment.Perturbation{Name: p.Name, Targets: list.Map(p.Targets,
			func(t experiment.Target) experiment.Target {
				return experiment.Target{Readout: nodeOf[t.Readout], Action: t.Action}
			})})
	}
	g.Design.dropUnused()
	if err = g.setConditions(columns); err == nil && g.IsClipped() {
		g.Warnf("Many responses are exactly 0, as when values were cut off at a threshold or scaled to lie between 0 and 1. "+
			"The default method takes the noise to be at least %.0f%%; if you have the raw values, use those.", 100*ClippedNoise)
	}
	return err
}

// ClippedNoise is the least noise that clipped responses are taken to have, as a share of a node's largest.
// They would otherwise look free of noise, and any link that fitted their zeros would be sure.
const ClippedNoise = 0.05

// IsClipped reports whether over a quarter of the readings are exactly 0.
func (g *G) IsClipped() bool {
	var zeros, readings int
	for _, row := range slices.Concat(g.Real()[0]...) {
		zeros, readings = zeros+list.Count(row, func(y float64) bool { return y == 0 }), readings+len(row)
	}
	zeros -= list.Count(g.Missing, func(c Cell) bool { return g.Matrices[0][c.Replicate].Re[c.Node][c.Input] == 0 })
	return 4*zeros > readings-len(g.Missing)
}

func (g *G) setConditions(columns [][]column) error {
	replicates := len(slices.MaxFunc(columns, func(a, b []column) int { return len(a) - len(b) }))
	err := cmp.Or(g.Design.check(len(g.Nodes), replicates), limit.CheckValues(float64(replicates)*float64(len(g.Nodes))*float64(len(columns))))
	if err != nil {
		return g.Blame(err)
	}
	g.Matrices, g.Errors = [][]numeric.Matrix{unmeasured(replicates, len(g.Nodes), len(columns), false)}, nil
	for c, made := range columns {
		for k, sample := range made {
			if err := g.setColumn(k, c, sample); err != nil {
				return err
			}
		}
	}
	g.listGaps()
	return nil
}

// listGaps lists the cells that are NaN, and gives each the mean of the other replicates, or 0.
func (g *G) listGaps() {
	g.Missing = nil
	for i := range g.Nodes {
		rows := list.Map(g.Matrices[0], func(m numeric.Matrix) []float64 { return m.Re[i] })
		means := list.Map(estimate.Means(rows), zeroIfNaN)
		for k, row := range rows {
			for _, c := range list.Indices(len(row), func(c int) bool { return math.IsNaN(row[c]) }) {
				g.Missing, row[c] = append(g.Missing, Cell{k, i, c}), means[c]
			}
		}
	}
	if floats.HasNaN(g.Control) {
		g.Control = list.Map(g.Control, zeroIfNaN)
	}
}

func zeroIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// dropUnused leaves out the perturbations that no condition has.
func (d *Design) dropUnused() {
	largest := d.LargestDoses()
	used := list.Indices(len(largest), func(k int) bool { return largest[k] != 0 })
	place := list.Places(used)
	d.Perturbations = list.Pick(d.Perturbations, used)
	for _, condition := range d.Conditions {
		for k, dose := range condition.Doses {
			condition.Doses[k].Perturbation = place[dose.Perturbation]
		}
	}
}

func unitDose(perturbation int) []experiment.Dose {
	return []experiment.Dose{{Perturbation: perturbation, Amount: 1}}
}

// WithDesign returns steady-state responses with the design spelt out, even if it is the paper's.
func (g *G) WithDesign() *G {
	spelt := g.Clone()
	if g.Design == nil {
		spelt.Design = &Design{Perturbations: experiment.Classic(g.Nodes).Perturbations}
		for j, name := range g.Nodes {
			samples := list.Map(list.Range(g.Replicates()), func(k int) string { return fmt.Sprintf("replicate %d of %s", k+1, name) })
			spelt.Design.Conditions = append(spelt.Design.Conditions, Condition{Doses: unitDose(j), Samples: samples})
		}
	}
	return spelt
}

// Without returns the responses less some samples. They need a design, each of whose perturbations must keep a sample.
func (g *G) Without(isLeftOut func(replicate, condition int) bool) *G {
	rest, readings := g.Clone(), g.Readings()
	rest.Design.Conditions = nil
	var columns [][]column
	for c, condition := range g.Design.Conditions {
		kept := list.Indices(len(condition.Samples), func(k int) bool { return !isLeftOut(k, c) })
		if kept == nil {
			continue
		}
		if condition.Samples = list.Pick(condition.Samples, kept); condition.Batches != nil {
			condition.Batches = list.Pick(condition.Batches, kept)
		}
		rest.Design.Conditions = append(rest.Design.Conditions, condition)
		columns = append(columns, list.Map(kept, func(k int) column {
			pick := func(row []float64) float64 { return row[c] }
			made := column{values: list.Map(readings[k], pick), dose: 1}
			if g.Errors != nil {
				made.errors = list.Map(g.Errors[k], pick)
			}
			return made
		}))
	}
	_ = rest.setConditions(columns) // all that it refuses, it would have refused in g
	return rest
}
