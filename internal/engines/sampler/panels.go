package sampler

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// LeastListed is the probability that a link into a panel of readouts needs to be listed. A screen has tens of millions of the rest.
const LeastListed = 1e-3

// givenSources is what the core says of the nodes that may act on others, by source.
type givenSources struct {
	// activity is for a sample of strength 1. It and relayable are sums in a tally, and means in a panel.
	activity, relayable [][]float64
	homes               []int
	discounts           []float64
}

// dealPanels parts many readouts into panels, of which the first joins the sources in the core. They are dealt in turn,
// since the order goes by their responses, and each panel must learn its noise and its sparsity from a fair sample.
func (s *Sampler) dealPanels(sources, conditions int) {
	const fewest, cells = 250, 250_000
	size, readouts := cmp.Or(s.panelSize, max(fewest, cells/conditions)), slices.Clone(s.order[sources:])
	count := max((len(readouts)+size-1)/size, 1)
	s.order = s.order[:sources]
	for panel := range count {
		for k := panel; k < len(readouts); k += count {
			s.order = append(s.order, readouts[k])
		}
		s.ends = append(s.ends, len(s.order))
	}
}

// Run samples until the chains agree or the budget is spent. It stops when ctx is done.
func (s *Sampler) Run(ctx context.Context, sharing parallel.Options) (*Posterior, error) {
	inCore, inPanels := s.shareProgress(sharing)
	whole, err := s.part(0, s.ends[0]).runChains(ctx, inCore)
	if err == nil && len(s.ends) > 1 {
		err = s.addPanels(ctx, whole, inPanels)
	}
	if err != nil {
		return nil, err
	}
	return s.posterior(whole)
}

// addPanels fits each given the core, and extends the core's tally by them.
func (s *Sampler) addPanels(ctx context.Context, whole *tally, sharing parallel.Options) error {
	for _, row := range slices.Concat(whole.given.activity, whole.given.relayable) {
		floats.Scale(1/whole.states, row)
	}
	panels, err := job.Each(ctx, len(s.ends)-1, sharing, func() func(int) *tally {
		return func(k int) *tally {
			t, _ := s.panel(k, whole).runChains(job.Outside(ctx), parallel.Options{Threads: 1}) // which fails only as ctx does
			return t
		}
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	for _, t := range panels {
		whole.extend(t)
	}
	return nil
}

// shareProgress takes the time of each part to go with its nodes, of which those in the core take longer.
func (s *Sampler) shareProgress(sharing parallel.Options) (inCore, inPanels parallel.Options) {
	const steps, longer = 100_000, 3
	if inCore, inPanels = sharing, sharing; sharing.Progress != nil && len(s.ends) > 1 {
		core := int(steps * longer * float64(s.ends[0]) / float64(len(s.order)+(longer-1)*s.ends[0]))
		inCore.Progress = func(done, total int) { sharing.Progress(core*done/total, steps) }
		inPanels.Progress = func(done, total int) { sharing.Progress(core+(steps-core)*done/total, steps) }
	}
	return inCore, inPanels
}

// part returns a sampler for a span of the nodes. It shares their numbers with s.
func (s *Sampler) part(from, to int) *Sampler {
	if to-from == len(s.order) {
		return s
	}
	part, d := *s, *s.data[0]
	part.order, part.status, part.expected, part.data = s.order[from:to], s.status[from:to], s.expected[from:to], []*data{&d}
	d.units, d.doses, d.home = d.units[from:to], d.doses[from:to], d.home[from:to]
	d.samples = list.Map(d.samples, func(s sample) sample { s.values = s.values[from:to]; return s })
	d.statedWidths = list.Map(d.statedWidths, func(widths []float32) []float32 { return widths[from:to] })
	if d.leastVariances != nil {
		d.leastVariances = d.leastVariances[from:to]
	}
	d.unmeasured = list.Indices(to-from, func(i int) bool { return slices.Contains(s.data[0].unmeasured, from+i) })
	d.factorCount = d.roomForFactors()
	return &part
}

// panel returns the sampler for one after the core. Its sources become inputs, in the same columns.
func (s *Sampler) panel(k int, core *tally) *Sampler {
	panel := s.part(s.ends[k], s.ends[k+1])
	panel.Seed, panel.targets, panel.ends = s.Seed+uint64(k+1)<<32, nil, nil
	d := panel.data[0]
	d.inputs, d.inputUnits = slices.Concat(core.given.activity, d.inputs), slices.Concat(s.data[0].units[:d.sources], d.inputUnits)
	d.given, d.sources, d.learntInputs, d.blocked, d.knockouts = core.given, 0, d.sources+d.learntInputs, nil, nil
	for e := range d.samples {
		d.samples[e].strength = core.strengths[e] / core.states
	}
	return panel
}

func (t *tally) addGiven(c *chain) {
	l := c.layers[0]
	if t.given == nil {
		t.given = &givenSources{
			activity: linalg.NewMatrix[float64](l.sources, l.conditions()), relayable: linalg.NewMatrix[float64](l.sources, l.conditions()),
			homes: l.sourceHomes(), discounts: c.discount[:l.sources],
		}
	}
	units := list.Map(list.Range(l.conditions()), l.unitStrength)
	for j, activity := range l.activity[:l.sources] {
		vector.AddProducts(t.given.activity[j], 1, activity, units)
		l.addRelayable(t.given.relayable[j], j, 1)
	}
}

// extend adds the nodes of a panel, as if their sums were over as many sweeps and states.
func (t *tally) extend(panel *tally) {
	scaled := func(by float64, rows ...[]float64) [][]float64 {
		for _, row := range rows {
			floats.Scale(by, row)
		}
		return rows
	}
	for h, half := range panel.halves {
		t.halves[h] = append(t.halves[h], scaled(float64(t.sweeps)/float64(panel.sweeps), half...)...)
	}
	for link, seen := range panel.links {
		t.links[[2]int{len(t.direct) + link[0], link[1]}] = seen
	}
	by := t.states / panel.states
	scaled(by, slices.Concat(panel.fitted, panel.fittedSquares)...)
	scaled(by, panel.variances, panel.active, panel.common, panel.badControls)
	t.fitted, t.fittedSquares = append(t.fitted, panel.fitted...), append(t.fittedSquares, panel.fittedSquares...)
	t.variances, t.active = append(t.variances, panel.variances...), append(t.active, panel.active...)
	t.common, t.direct = append(t.common, panel.common...), append(t.direct, panel.direct...)
	t.badControls = append(t.badControls, panel.badControls...)
	for e, counts := range panel.setAside {
		t.setAside[e] = append(t.setAside[e], list.Map(counts, func(count int32) int32 { return int32(by*float64(count) + 0.5) })...)
	}
	for k := range t.networks {
		own, more := &t.networks[k], panel.networks[k*len(panel.networks)/len(t.networks)]
		own.From, own.To, own.Weights = append(own.From, more.From...), append(own.To, more.To...), append(own.Weights, more.Weights...)
	}
	t.largestError, t.made = max(t.largestError, panel.largestError), max(t.made, panel.made)
}
