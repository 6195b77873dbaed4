package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// allReadouts, among Options.Readouts, stands for every one.
const allReadouts = "all"

// Dose is an amount of a perturbation, by its name.
type Dose struct {
	Perturbation string
	Amount       float64
}

// entry is a sample whose treatment is stated, as on a line of a sample sheet.
type entry struct {
	place, name    string
	doses          []Dose // none in a control
	batch, context string
	time           float64
	readouts       []string
	values, errors []float64
	// points holds a run over time or frequency in place of values, and number tells it from its replicates.
	points []experiment.Point
	number int
}

func (n entry) isControl() bool { return n.doses == nil }

// perturbationsOf lists them as met, but after those that combinations name first, as stimuli often are.
func perturbationsOf(entries []entry) (names []string) {
	isLater := map[string]bool{}
	for _, n := range entries {
		for k, dose := range n.doses {
			names, isLater[dose.Perturbation] = append(names, dose.Perturbation), isLater[dose.Perturbation] || k > 0
		}
	}
	return list.Distinct(append(list.Filter(names, func(name string) bool { return !isLater[name] }), names...))
}

// chooseContexts lists those of the entries, or the one asked for.
func (r *Reader) chooseContexts(entries []entry) ([]string, error) {
	contexts := list.Distinct(list.Map(entries, func(n entry) string { return n.context }))
	if k := slices.IndexFunc(entries, func(n entry) bool { return n.context == "" }); k >= 0 && len(contexts) > 1 {
		return nil, fmt.Errorf("%s: this sample has no context, and others have; give each one", entries[k].place)
	}
	if r.Context != "" && !slices.Contains(contexts, r.Context) {
		return nil, r.Errorf("no sample is of the context %q; give %s one of those in the files (%s), or leave it out",
			r.Context, contextOption, cmp.Or(phrase.List(contexts), "there are none"))
	} else if r.Context != "" {
		contexts = []string{r.Context}
	}
	return contexts, nil
}

// byContext makes an experiment of each context's entries.
func (r *Reader) byContext(entries []entry, guess guesser) ([]*experiment.Experiment, error) {
	contexts, err := r.chooseContexts(entries)
	if err != nil {
		return nil, err
	}
	warnings, err := r.checkTargets(entries)
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, warnings...)
	s := r.settings
	if s.Readouts == nil {
		s.Readouts = []string{allReadouts}
	}
	return list.Try(contexts, func(context string) (*experiment.Experiment, error) {
		e, err := s.assemble(list.Filter(entries, func(n entry) bool { return n.context == context }), guess, r.Files)
		if err == nil && e.ByCondition {
			s.noteControls(e)
		}
		return e, err
	})
}

func (s settings) noteControls(e *experiment.Experiment) {
	controls := list.Filter(e.Samples, func(s experiment.Sample) bool { return s.Doses == nil })
	switch batches := list.Distinct(list.Map(controls, func(s experiment.Sample) string { return s.Batch })); len(batches) {
	case 0:
		e.Notef("There is no control, so the values are responses.")
	case 1:
		count := list.Count(controls, func(s experiment.Sample) bool { return s.Control == 1 })
		e.Notef("The values are levels, with %s.", phrase.Count(count, "control sample"))
	default:
		e.Notef("The values are levels, and each batch has its own control.")
	}
	if s.Average {
		e.Notef(averaged)
	}
}

// assemble makes an experiment of the entries of one context.
func (s settings) assemble(entries []entry, guess guesser, files []string) (*experiment.Experiment, error) {
	e := &experiment.Experiment{ByCondition: true, Weights: []float64{1}}
	e.Files = files
	entries = alignReadouts(entries)
	e.Readouts = slices.Clone(entries[0].readouts)
	names := perturbationsOf(entries)
	if names == nil {
		return nil, fmt.Errorf("%s: this sample is a control, as are all others of its context; name what was perturbed", entries[0].place)
	}
	e.Perturbations = list.Map(names, func(name string) experiment.Perturbation { return experiment.Perturbation{Name: name} })
	if err := cmp.Or(s.setStatedTargets(e, guess), s.chooseNodes(e, entries)); err != nil {
		return nil, err
	}
	if err := checkDoses(e, entries); err != nil {
		return nil, err
	}
	if s.isTimeCourse(e, entries) {
		s.addTimeCourses(e, entries)
		return e, nil
	}
	entries, err := s.atOneTime(e, entries)
	if err != nil {
		return nil, err
	}
	if err := addSamples(e, entries); err != nil {
		return nil, err
	}
	return e, checkControls(e)
}

// checkDoses refuses a negative dose of what blocks or knocks out.
func checkDoses(e *experiment.Experiment, entries []entry) error {
	for _, p := range e.Perturbations {
		isReversed := func(n entry) bool {
			return slices.ContainsFunc(n.doses, func(d Dose) bool { return d.Perturbation == p.Name && d.Amount < 0 })
		}
		if !p.OnlyPushes() && slices.ContainsFunc(entries, isReversed) {
			return fmt.Errorf("%s: %s has a negative dose, which only a push can have; correct the dose or the action",
				entries[slices.IndexFunc(entries, isReversed)].place, p.Name)
		}
	}
	return nil
}

// alignReadouts gives all entries the same readouts, with NaN for those that an entry's table lacks.
func alignReadouts(entries []entry) []entry {
	all := entries[0].readouts
	for _, n := range entries {
		if !slices.Equal(n.readouts, all) {
			all = list.Distinct(slices.Concat(all, n.readouts))
		}
	}
	return list.Map(entries, func(n entry) entry {
		if !slices.Equal(n.readouts, all) {
			n = n.withReadouts(all, list.Places(n.readouts))
		}
		return n
	})
}

// withReadouts reorders, adds and drops them, given the places of the present ones.
func (n entry) withReadouts(readouts []string, place map[string]int) entry {
	pick := func(values []float64) []float64 {
		if values == nil {
			return nil
		}
		return list.Map(readouts, func(name string) float64 {
			if k, found := place[name]; found {
				return values[k]
			}
			return math.NaN()
		})
	}
	n.readouts, n.values, n.errors = readouts, pick(n.values), pick(n.errors)
	return n
}

// chooseNodes takes the targets, and the readouts that were asked for.
func (s settings) chooseNodes(e *experiment.Experiment, entries []entry) error {
	wanted := s.Readouts
	if slices.Contains(wanted, allReadouts) {
		wanted = e.Readouts
	} else if unknown := list.Without(wanted, e.Readouts); unknown != nil {
		return e.Errorf("nothing called %s was measured; give %s some of %s, or all",
			phrase.List(unknown), phrase.Option("readouts", "Readouts"), phrase.List(e.Readouts))
	}
	hasValue := func(i int) bool {
		return i >= len(entries[0].values) || slices.ContainsFunc(entries, func(n entry) bool { return !math.IsNaN(n.values[i]) })
	}
	e.Nodes = list.Filter(list.Find(wanted, e.Readouts), hasValue)
	if empty := list.Without(wanted, e.NodeNames()); empty != nil {
		e.Warnf("No sample has a value for %s.", phrase.List(empty))
	}
	for _, p := range e.Perturbations {
		e.Nodes = append(e.Nodes, list.Map(p.Targets, func(t experiment.Target) int { return t.Readout })...)
	}
	e.Nodes = slices.Compact(slices.Sorted(slices.Values(e.Nodes)))
	listHidden(e)
	return e.Blame(limit.CheckResponses(len(e.Perturbations), 1))
}

// addSamples compares each sample with the controls of its batch, or if that has none with all controls.
func addSamples(e *experiment.Experiment, entries []entry) error {
	controls := list.Filter(entries, entry.isControl)
	batches := list.Distinct(list.Map(controls, func(n entry) string { return n.batch }))
	place := list.Places(list.Map(e.Perturbations, func(p experiment.Perturbation) string { return p.Name }))
	var uncontrolled []string
	for k, n := range entries {
		if entries[k].points = nil; n.points == nil && !slices.ContainsFunc(n.values, isNumber) && (e.ByCondition || !n.isControl()) {
			e.Unused = append(e.Unused, n.name)
			e.Warnf("%s has no values, so it was left out.", n.place)
			continue
		}
		group := slices.Index(batches, n.batch) + 1
		if group == 0 && controls != nil {
			group, uncontrolled = len(batches)+1, append(uncontrolled, n.batch)
		}
		e.Samples = append(e.Samples, n.samples(e, place, group)...)
	}
	if uncontrolled != nil {
		for _, n := range controls {
			e.Samples = append(e.Samples, n.samples(e, place, len(batches)+1)...)
		}
	}
	if uncontrolled != nil && len(batches) > 1 {
		e.Warnf("The batches %s have no control, so the mean of all controls stands in.", phrase.List(list.Distinct(uncontrolled)))
	}
	if e.Samples == nil {
		return e.Errorf("no sample has a value; check the file")
	}
	return nil
}

// samples returns one, or for a run one for each time or frequency.
func (n entry) samples(e *experiment.Experiment, place map[string]int, control int) []experiment.Sample {
	model := n.sample(e, place, control)
	if n.values != nil {
		return []experiment.Sample{model}
	}
	samples := experiment.Run(n.points, e.Axis)
	for k, s := range samples {
		model.At, model.Values, model.Imaginary, model.Measured = s.At, s.Values, s.Imaginary, s.Measured
		samples[k] = model
	}
	return samples
}

func (n entry) sample(e *experiment.Experiment, place map[string]int, control int) experiment.Sample {
	if len(n.readouts) < len(e.Readouts) {
		n = n.withReadouts(e.Readouts, list.Places(n.readouts))
	}
	return experiment.Sample{
		Place: n.place, Name: n.name, Batch: n.batch, Context: n.context, Control: control,
		Replicate: n.number, Values: n.values, Errors: n.errors,
		Doses: list.Map(n.doses, func(d Dose) experiment.Dose {
			return experiment.Dose{Perturbation: place[d.Perturbation], Amount: d.Amount}
		}),
	}
}

// checkControls refuses a reading that has no control to be compared with.
func checkControls(e *experiment.Experiment) error {
	groups := map[int][][]float64{}
	for _, s := range e.Samples {
		if s.Doses == nil {
			groups[s.Control] = append(groups[s.Control], s.Values)
		}
	}
	levels := map[int][]float64{}
	for group, samples := range groups {
		levels[group] = estimate.Means(samples)
	}
	for _, s := range list.Filter(e.Samples, func(s experiment.Sample) bool { return s.Control > 0 }) {
		for _, i := range e.Nodes {
			if !math.IsNaN(s.Values[i]) && (levels[s.Control] == nil || math.IsNaN(levels[s.Control][i])) {
				return fmt.Errorf("%s: no control of this sample has a value for %s; fill it in, or leave that readout out with %s",
					s.Place, e.Readouts[i], ignoreOption)
			}
		}
	}
	return nil
}
