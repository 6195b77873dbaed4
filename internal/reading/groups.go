package reading

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// These roles are known only by a column's label or content. Samples that differ in them are replicates of unequal strength.
const doseRole, reagentRole = "dose", "reagent"

// mostGroups is how many values a column of numbers may have, for it to be taken for labels though it has no known name.
const mostGroups = 3

const batchNames = `batch|plate|blot|gel|membrane|donor|patient|subject|mouse|animal|individual|pair|block|day|date|exp|experiment|lot|` +
	`operator|chip|slide|flow[ _.-]?cell`

var (
	groupNames = map[string]*regexp.Regexp{
		batchRole: labelled(batchNames),
		contextRole: labelled(`context|stimul(us|i|ation|ated|ant|ator)?|stim|ligand|cytokine|cell[ _.-]?(line|type)?|line|tissue|organ|` +
			`medi(um|a)|serum|background|genotype|sex|diet|temperature`),
		doseRole:    labelled(`dose|conc(entration)?|strength|moi`),
		reagentRole: labelled(`reagent|guide|s[ihg]rna|grna|oligo|construct|clone|well|lane|barcode|tech(nical)?[ _.-]?rep(licate)?`),
	}
	batchMark   = regexp.MustCompile(`(?i)^(` + batchNames + `|[bmp])[ _.-]?\d+$|^(` + batchNames + `)[ _.-]?\w$`)
	letter      = regexp.MustCompile(`(?i)^[a-z]$`)
	reagentKind = regexp.MustCompile(`(?i)^((` + reagentWords + `|g|guide)[ _.-]?\d*|)$`)
	absence     = regexp.MustCompile(`(?i)^(|-|0|no|none|na|n/a|false|unstim\w*)$`)
)

// groupRole returns what a column's label says of it, or "".
func groupRole(label string) string {
	for _, role := range []string{batchRole, contextRole, doseRole, reagentRole} {
		if groupNames[role].MatchString(label) {
			return role
		}
	}
	return ""
}

// takeGroupColumns finds the readouts that are numbers of batches, doses and the like, where each row is a sample.
func (s settings) takeGroupColumns(sh *sheet) {
	const leading, fewestRuns = 6, 8
	counts := list.Map(list.Range(min(len(sh.readouts), 4*leading)), func(i int) int {
		return len(list.Places(list.Filter(readings(sh.runs, i), isNumber)))
	})
	othersVary := len(sh.runs) >= fewestRuns && 2*list.Count(counts, func(count int) bool { return 2*count > len(sh.runs) }) > len(counts)
	var taken []string
	for i, name := range sh.readouts {
		isCoded := i < leading && othersVary && counts[i] > 1 && isEvenlySplit(list.Filter(readings(sh.runs, i), isNumber))
		if !isCoded && groupRole(name) == "" || !sh.named || s.isStated(name) || slices.Contains(s.Readouts, name) ||
			s.mentions(labelsOf(sh.runs), []string{name}) > 0 {
			continue
		}
		cells := list.Map(readings(sh.runs, i), func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) })
		if role := groupRole(name); role == doseRole || role == reagentRole || distinct(cells) < len(cells) {
			sh.annotations, taken = append(sh.annotations, annotation{label: name, cells: cells}), append(taken, name)
		}
	}
	if rest := list.Without(sh.readouts, taken); rest != nil {
		sh.setReadouts(rest)
	}
}

// isEvenlySplit reports whether a few values each come often, or many equally often, as times or doses do.
func isEvenlySplit(values []float64) bool {
	sizes := list.Map(list.GroupBy(values, func(x float64) float64 { return x }), func(same []float64) int { return len(same) })
	least := slices.Min(sizes)
	return len(sizes) <= mostGroups && 6*least >= len(values) || least > 2 && least == slices.Max(sizes)
}

// findGroups decides what each further column of labels is. None is dropped without evidence, since its samples would become replicates.
func (s settings) findGroups(sh *sheet) error {
	var unused []annotation
	for _, a := range sh.annotations {
		g := grouping{annotation: a, sheet: sh, levels: map[*run]string{}}
		for k, cell := range a.cells {
			g.levels[sh.runs[k]] = cell
		}
		g.runs = list.Filter(sh.withRole(control, perturbed, stray), func(n *run) bool { return n.label != "" })
		if isUsed, err := s.useGrouping(g); err != nil {
			return err
		} else if !isUsed && a.label != inLabels {
			unused = append(unused, a)
		}
	}
	sh.noteLeftOut(unused)
	return nil
}

// grouping is an annotation with the runs that count.
type grouping struct {
	annotation
	sheet  *sheet
	runs   []*run
	levels map[*run]string
}

func (g grouping) levelOf(n *run) string { return g.levels[n] }
func (g grouping) allLevels() []string   { return list.Distinct(list.Map(g.runs, g.levelOf)) }

func (g grouping) String() string {
	levels := phrase.List(list.Map(g.allLevels(), func(level string) string { return cmp.Or(level, "none") }))
	if g.label == inLabels {
		return "the word in the labels (" + levels + ")"
	}
	return "the column " + strconv.Quote(g.label) + " (" + levels + ")"
}

// mergesRuns reports whether runs of different levels would be replicates without the grouping.
func (g grouping) mergesRuns() bool {
	contrasts, _ := linkedLevels(treatmentsOf(g.runs), numbered(g.runs, g.levelOf))
	return contrasts > 0
}

// spansTreatments reports whether some level has several, which a sample's name or its reagent does not.
func (g grouping) spansTreatments() bool {
	return slices.ContainsFunc(list.GroupBy(g.runs, g.levelOf), func(runs []*run) bool { return slices.Max(treatmentsOf(runs)) > 0 })
}

// uncontrolled lists the levels without a control of their own, if others have one.
func (g grouping) uncontrolled() []string {
	controls := list.Filter(g.runs, (*run).isControlRun)
	if controls == nil {
		return nil
	}
	return list.Without(g.allLevels(), list.Map(controls, g.levelOf))
}

func (s settings) useGrouping(g grouping) (isUsed bool, err error) {
	role, evidence := g.role, "it was given so"
	switch levels := g.allLevels(); {
	case role == replicateRole:
		for _, n := range g.runs {
			n.replicate = g.levelOf(n)
		}
		return true, nil
	case len(levels) < 2 && role != contextRole:
		return false, nil
	case role != "":
	case groupRole(g.label) != "":
		role, evidence = groupRole(g.label), "its label says so"
	case allOf(levels, batchMark.MatchString) || allOf(levels, table.IsDate) || g.label == inLabels && allOf(levels, letter.MatchString):
		role, evidence = batchRole, "its entries say so"
	case allOf(list.Map(list.Filter(g.runs, func(n *run) bool { return n.role == perturbed }), g.levelOf), reagentKind.MatchString):
		role = reagentRole
	}
	switch {
	case role == batchRole && g.role == "" && len(g.allLevels()) == len(g.runs): // such as a mouse for each sample
		return false, nil
	case role == batchRole:
		return g.useAsBatches(evidence), nil
	case role == contextRole && (g.role != "" || g.spansTreatments()):
		return true, s.useAsContexts(g, evidence, doubt)
	case role == doseRole:
		g.useAsDoses()
		return true, nil
	case role == reagentRole || !g.spansTreatments() || !g.mergesRuns():
		return false, nil
	}
	return s.judgeGrouping(g)
}

// judgeGrouping goes by the readings, for a column whose label says nothing.
func (s settings) judgeGrouping(g grouping) (isUsed bool, err error) {
	var split, shifted shift
	if g.sheet.axis == experiment.SteadyState {
		split, shifted = splitBy(g.runs, g.levelOf), shiftBy(g.runs, g.levelOf)
	}
	differ := split.isClear() || shifted.isClear()
	perturbations := func(runs []*run) int {
		return distinct(list.Map(list.Filter(runs, func(n *run) bool { return n.role != control }), func(n *run) string { return n.treatment }))
	}
	lacksSome := func(runs []*run) bool { return perturbations(runs) < perturbations(g.runs) }
	isWhole := !slices.ContainsFunc(list.GroupBy(g.runs, g.levelOf), lacksSome)
	remedy := "say what it is with " + phrase.Option("column context=LABEL, batch=LABEL or time=LABEL", "Columns") + " or in a sample sheet"
	switch {
	case differ && g.uncontrolled() == nil && isWhole:
		g.sheet.sayf(guess, "it is a guess that %s tells contexts apart, and not batches of one experiment; %s.", g, remedy)
		return true, s.useAsContexts(g, "its samples differ", note)
	case differ && g.uncontrolled() == nil && slices.ContainsFunc(g.runs, (*run).isControlRun):
		return g.useAsBatches("its groups differ, and each has its own control"), nil
	case !differ && split.isTestable():
		g.sheet.sayf(note, "samples that differ only in %s are replicates, since their readings agree.", g)
	case differ:
		g.sheet.sayf(guess, "samples that differ only in %s were taken for replicates, though their readings differ. That is a guess; %s.", g,
			remedy)
	default:
		g.sheet.sayf(guess, "it is a guess that samples that differ only in %s are replicates; %s.", g, remedy)
	}
	return true, nil
}

// useAsBatches leaves the controls pooled if the batches plainly agree, which makes for a better control.
func (g grouping) useAsBatches(evidence string) (isUsed bool) {
	const plainly = 0.05
	if g.sheet.axis != experiment.SteadyState || !slices.ContainsFunc(g.runs, (*run).isControlRun) {
		return false
	}
	if shifted := shiftBy(g.runs, g.levelOf); g.role == "" && shifted.isTestable() && shifted.chance() > plainly {
		g.sheet.sayf(note, "the batches in %s share their controls, since their readings agree.", g)
		return true
	}
	for _, n := range g.runs {
		n.batch += ", " + g.levelOf(n)
	}
	g.sheet.sayf(note, "%s holds batches, since %s.", g, evidence)
	return true
}

func (s settings) useAsContexts(g grouping, evidence string, kind statementKind) error {
	for _, n := range g.sheet.runs {
		if level := cmp.Or(g.levelOf(n), "none"); n.label != "" {
			n.context = strings.TrimPrefix(n.context+", "+level, ", ")
		}
	}
	for _, given := range list.Filter(g.sheet.withRole(control), func(n *run) bool { return n.label == "" }) {
		given.role = ignored
		g.sheet.addControl(given.values)
	}
	for _, runs := range list.GroupBy(g.runs, g.levelOf) {
		if !slices.ContainsFunc(runs, func(n *run) bool { return n.role != control }) {
			g.sheet.sayf(note, "%q has only controls, which were left out.", runs[0].context)
			for _, n := range runs {
				n.role = ignored
			}
		}
	}
	if lacking := g.uncontrolled(); lacking != nil && g.sheet.axis == experiment.SteadyState {
		return refusef(g.sheet.file, "%s splits the samples into contexts, and %s has no control; add one, or leave the column out with %s",
			g, phrase.List(lacking), ignoreOption)
	}
	if s.Context != "" || g.role != "" || distinct(list.Map(g.sheet.withRole(perturbed, stray), g.levelOf)) < 2 {
		kind = note
	}
	g.sheet.sayf(kind, "%s tells contexts apart, since %s. They are no replicates, so each is fitted on its own; %s picks one.",
		g, evidence, contextOption)
	return nil
}

// useAsDoses takes a dose of 0 for a control. The others' strengths are learnt.
func (g grouping) useAsDoses() {
	for _, n := range g.runs {
		if amount, isNumber := table.Number(g.levelOf(n)); isNumber && amount == 0 {
			n.role, n.doses, n.treatment = control, nil, "dose 0"
		} else if n.role == perturbed {
			n.treatment += " at " + g.levelOf(n)
		}
	}
	g.sheet.sayf(note, "%s holds doses. A dose of 0 is a control, and the others are replicates whose strengths are learnt.", g)
}

// joinSecondPerturbations takes a further column of reagents for the nodes into the conditions, as in guide1 and guide2.
func (s settings) joinSecondPerturbations(sh *sheet) {
	nodes := newMatcher(sh.readouts)
	sh.annotations = list.Filter(sh.annotations, func(a annotation) bool {
		isNone := func(cell string) bool { return absence.MatchString(cell) || s.isControl(cell) }
		given := list.Filter(list.Distinct(a.cells), func(cell string) bool { return !isNone(cell) })
		isFurther := func(k int) bool {
			own, _ := nodes.find(sh.runs[k].condition)
			second, _ := nodes.find(a.cells[k])
			return list.Without(second, own) != nil
		}
		if a.role != "" || !sh.isLabelled || !allOf(given, func(cell string) bool { return nodes.covered([]string{cell}) > 0 }) ||
			groupRole(a.label) == contextRole {
			return true
		}
		further := list.Indices(len(a.cells), isFurther)
		for _, k := range further {
			if n := sh.runs[k]; isNone(n.condition) {
				n.condition = a.cells[k]
			} else {
				n.condition += "+" + a.cells[k]
			}
		}
		if further != nil {
			sh.sayf(note, "the column %q holds further perturbations, since it names nodes.", a.label)
		}
		return further == nil
	})
}
