package reading

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// chooseControls keeps controls of different kinds apart if they disagree.
func (s settings) chooseControls(sh *sheet) error {
	for _, runs := range list.GroupBy(sh.withRole(control, perturbed), func(n *run) [2]string { return [2]string{n.context, n.batch} }) {
		kinds := list.GroupBy(list.Filter(runs, (*run).isControlRun), func(n *run) string { return n.treatment })
		if len(kinds) < 2 {
			continue
		}
		differ := newComparison(runs).differ
		best, isClear := likeliestControl(kinds, list.Filter(runs, func(n *run) bool { return n.role == perturbed }), differ)
		others := slices.Concat(list.Filter(kinds, func(kind []*run) bool { return differ(kind, best) })...)
		if others == nil {
			continue
		}
		kept, left := kindOf(best), phrase.List(list.Map(list.GroupBy(others, func(n *run) string { return n.treatment }), kindOf))
		for _, n := range others {
			n.role = ignored
		}
		if !isClear {
			return refusef(sh.file, "the controls %s and %s differ by far more than replicates do, so they are no one control; "+
				"pick one with %s", kept, left, labelOption)
		}
		sh.sayf(guess, "%s and %s differ by far more than replicates do, so they are no one control. It is a guess that %[1]s is the one, "+
			"and the rest were left out; say which with %[3]s.", kept, left, labelOption)
	}
	return nil
}

// kindOf returns the label that covers replicates.
func kindOf(runs []*run) string {
	if stem, _ := cutNumbering(runs[0].condition); runs[0].condition != runs[len(runs)-1].condition {
		return stem
	}
	return runs[0].condition
}

var (
	reagentPrefix                 = regexp.MustCompile(`(?i)^(si|sh|sg)`)
	negativeLabel, untreatedLabel = regexp.MustCompile(`(?i)^(` + negativeNames + `|veh)`),
		regexp.MustCompile(`(?i)^(` + untreatedNames + `|wt)`)
)

// likeliestControl returns the kind that was handled most like the perturbed samples, or else that most others agree with.
func likeliestControl(kinds [][]*run, treated []*run, differ func(a, b []*run) bool) (best []*run, isClear bool) {
	prefixes := list.Distinct(list.Map(treated, func(n *run) string { return fold(reagentPrefix.FindString(n.condition)) }))
	scores := list.Map(kinds, func(kind []*run) []int {
		label := kind[0].condition
		prefix := fold(reagentPrefix.FindString(label))
		return []int{
			oneIf(prefix != "" && slices.Contains(prefixes, prefix)),
			oneIf(negativeLabel.MatchString(label)) - oneIf(untreatedLabel.MatchString(label)),
			list.Count(kinds, func(other []*run) bool { return !differ(kind, other) }),
		}
	})
	top := slices.MaxFunc(scores, slices.Compare)
	leading := list.Pick(kinds, list.Indices(len(kinds), func(k int) bool { return slices.Equal(scores[k], top) }))
	return leading[0], !slices.ContainsFunc(leading, func(kind []*run) bool { return differ(kind, leading[0]) })
}

// comparison holds, for some readouts, the scatter of replicates and the range of the responses.
type comparison struct {
	readouts      []int
	noise, ranges []float64
}

func newComparison(runs []*run) (c comparison) {
	c.readouts = someReadouts(runs)
	treated := list.Filter(runs, func(n *run) bool { return n.role == perturbed })
	for _, i := range c.readouts {
		values := list.Filter(readings(treated, i), isNumber)
		c.noise = append(c.noise, math.Sqrt(scatter(readings(runs, i), treatmentsOf(runs)).variance()))
		c.ranges = append(c.ranges, slices.Max(append(values, math.Inf(-1)))-slices.Min(append(values, math.Inf(1))))
	}
	return c
}

// differ reports whether two sets of runs lie well apart in a quarter of the readouts. Without replicates only a large gap counts.
func (c comparison) differ(a, b []*run) bool {
	const deviations, share, shareWithoutReplicates = 5, 0.1, 0.5
	return 4*len(list.Indices(len(c.readouts), func(k int) bool {
		gap := math.Abs(estimate.Median(readings(a, c.readouts[k])) - estimate.Median(readings(b, c.readouts[k])))
		if math.IsNaN(c.noise[k]) {
			return gap > shareWithoutReplicates*c.ranges[k]
		}
		return gap > share*c.ranges[k] && gap > deviations*c.noise[k]*math.Sqrt(1/float64(len(a))+1/float64(len(b))) && gap > 3*c.noise[k]
	})) >= max(len(c.readouts), 5)
}

// matchControls gives each replicate its own control if the replicates differ as wholes, and then describes the controls.
func (s settings) matchControls(sh *sheet) {
	used := sh.withRole(control, perturbed)
	controls := list.Filter(sh.withRole(control), func(n *run) bool { return n.label != "" })
	if controls == nil {
		return
	}
	replicateOf := func(n *run) string {
		_, number := cutNumbering(cmp.Or(n.variant, n.condition))
		return n.context + "\n" + n.batch + "\n" + cmp.Or(n.replicate, number)
	}
	paired := list.Places(list.Map(controls, replicateOf))
	isPaired := !slices.ContainsFunc(used, func(n *run) bool { _, found := paired[replicateOf(n)]; return !found })
	groups := distinct(list.Map(controls, func(n *run) string { return n.context + "\n" + n.batch }))
	if isPaired && len(paired) > groups && shiftBy(used, replicateOf).isClear() && pairingHelps(used, replicateOf) {
		for _, n := range used {
			n.batch += ", replicate " + replicateOf(n)[len(n.context)+len(n.batch)+2:]
		}
		sh.sayf(note, "each replicate is compared with its own control, since the replicates differ as wholes.")
	}
	switch labels := list.Distinct(labelsOf(controls)); {
	case distinct(list.Map(controls, func(n *run) string { return n.batch })) > 1:
		sh.describef("levels, with each batch's own control (%s)", phrase.List(labels))
		s.findGain(sh, used)
	case len(controls) == 1:
		sh.describef("levels, with the control %q", labels[0])
	default:
		sh.describef("levels, with the mean of %d controls (%s)", len(controls), phrase.List(labels))
	}
}

// pairingHelps reports whether replicates agree better once each has its own control taken off.
func pairingHelps(runs []*run, groupOf func(*run) string) bool {
	const muchBetter = 0.6
	treated := list.Filter(runs, func(n *run) bool { return n.role == perturbed })
	controls := map[string][]*run{}
	for _, n := range list.Filter(runs, (*run).isControlRun) {
		controls[groupOf(n)] = append(controls[groupOf(n)], n)
	}
	ratios := list.Map(someReadouts(runs), func(i int) float64 {
		paired := list.Map(treated, func(n *run) float64 { return n.values[i] - estimate.Median(readings(controls[groupOf(n)], i)) })
		return scatter(paired, treatmentsOf(treated)).squares / scatter(readings(treated, i), treatmentsOf(treated)).squares
	})
	return estimate.Median(ratios) < muchBetter
}

// findGain asks for relative responses if batches differ by factors, as blots and plates do, and not by amounts.
func (s settings) findGain(sh *sheet, runs []*run) {
	const leastGain, leastIntensity = 0.05, 40 // logarithms and cycles stay below the latter
	levels := slices.Concat(list.Map(runs, func(n *run) []float64 { return list.Filter(n.values, isNumber) })...)
	if s.Transform != "" || sh.scale == Cycles || levels == nil || slices.Min(levels) <= 0 {
		return
	}
	batchOf := func(n *run) string { return n.batch }
	logs := list.Map(runs, func(n *run) *run { copied := *n; copied.values = list.Map(n.values, math.Log); return &copied })
	byAmount, byFactor := shiftBy(runs, batchOf), shiftBy(logs, batchOf)
	// The residuals of the logarithms are compared on the scale of the levels, as Box and Cox do.
	ratios := list.Map(list.Range(len(byAmount.residuals)), func(k int) float64 {
		return byFactor.residuals[k] * math.Exp(2*byFactor.means[k]) / byAmount.residuals[k]
	})
	ratio, gain := estimate.Median(ratios), math.Sqrt(estimate.Median(list.Map(someReadouts(logs), func(i int) float64 {
		controls := list.Filter(logs, (*run).isControlRun)
		return scatter(readings(controls, i), numbered(controls, func(n *run) string { return n.context })).variance()
	})))
	switch {
	case !(gain > leastGain) || ratio > 1.25:
	case ratio < 0.8:
		sh.transform = relative
		sh.sayf(note, "the responses are relative to the controls, since the batches differ by factors and not by amounts.")
	case estimate.Median(levels) > leastIntensity:
		sh.transform = relative
		sh.sayf(guess, "the batches' controls differ by about %.0f%%. It is a guess that each has a gain of its own, as intensities do, "+
			"so the responses are relative to the controls; say which with %s.", 100*gain,
			phrase.Option("transform relative|difference", "Transform"))
	}
}

const relative = "relative"
