package reading

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
)

var (
	// Beyond the usual names of controls, libraries have their own, and go on with a number or a sequence.
	controlGuide = regexp.MustCompile(`(?i)^(sg|g)?(rna)?[ _.-]?(non[ _.-]?target|no[ _.-]?(target|site)|neg(ative)?[ _.-]?(c(on)?tro?l)|` +
		`safe[ _.-]?(harbou?r|target)|intergenic|scrambl|(` + controlNames + `|ntc?|neg|safe)([ _.-]|(s?g|guide)?\d+(\b|_)|$))`)
	noGuide      = regexp.MustCompile(`(?i)^(\*|unassigned|unknown|undetected|not?[ _.-]?(guide|grna|sgrna|call|assigned|detected)s?)$`)
	severalMark  = regexp.MustCompile(`(?i)^(multi(ple|plet)?|doublet|ambiguous)([ _.-]?(guide|target)s?)?$`)
	guideNumber  = regexp.MustCompile(`(?i)[ _.-]?(s?g(rna)?|guide)[ _.-]?\d+$`)
	relatedGene  = regexp.MustCompile(`^-(AS|IT|OT|DT)\d*\b`) // an antisense or other transcript that is named after a gene
	guideEnding  = regexp.MustCompile(`[ _.-]\d+$`)
	guideJoiners = regexp.MustCompile(`[|;,&+]`)
)

// call is what a label says of a cell.
type call struct {
	kind callKind
	// readout is the target's, and name that of a target which is not measured.
	readout int
	name    string
	// namesSeveral is set where the several targets are all measured genes, so that there is no doubt of it.
	namesSeveral bool
}

type callKind int

const (
	noCall callKind = iota
	controlCall
	targetCall
	unmeasuredCall
	severalCalls
	unwantedCall
)

// guideLabels understands the labels of cells: targets, guides, or several of them.
type guideLabels struct {
	settings
	genes *genes
	// stated maps a label to a gene's name. library does so too, and also to the name of a control.
	stated, library map[string]string
	known           map[string]call
}

func (r *Reader) newGuideLabels(g *genes) (*guideLabels, error) {
	l := &guideLabels{r.settings, g, map[string]string{}, r.library, map[string]call{}}
	for _, t := range r.targets {
		if t.action == experiment.Block || t.node == "" || l.stated[t.perturbation] != "" {
			return nil, fmt.Errorf("%s: in a screen each guide pushes one gene; give it one line, with that gene", t.place)
		}
		l.stated[t.perturbation] = t.node
	}
	maps.Copy(l.stated, r.Aliases)
	maps.Copy(l.stated, r.Perturbs)
	return l, nil
}

func isLabel(label string) bool { return !table.IsMissing(label) && !noGuide.MatchString(label) }

// of takes a guide beside a control, or two guides for one gene, for that gene's.
func (l *guideLabels) of(label string) call {
	c, isKnown := l.known[label]
	if isKnown {
		return c
	}
	parts := []string{label}
	if !l.isStated(label) && l.stated[label]+l.library[label] == "" && label != l.ControlLabel && !slices.Contains(l.Ignore, label) {
		// Between underscores, a plus is the strand.
		parts = guideJoiners.Split(strings.ReplaceAll(label, "_+_", "_\x00_"), -1)
	}
	for _, part := range parts {
		switch next := l.ofOne(strings.TrimSpace(strings.ReplaceAll(part, "\x00", "+"))); {
		case c.kind <= controlCall && next.kind > c.kind:
			c = next
		case next.kind > controlCall && next != c:
			c = call{kind: severalCalls, namesSeveral: c.namesSeveral || c.kind == targetCall && next.kind == targetCall}
		}
	}
	l.known[label] = c
	return c
}

func (l *guideLabels) ofOne(label string) call {
	name := cmp.Or(l.stated[label], l.library[label], label)
	readout, isGene := l.genes.called(name)
	switch {
	case slices.Contains(l.Ignore, label) || slices.Contains(l.Ignore, name):
		return call{kind: unwantedCall}
	case l.isStatedControl(label) || l.isStatedControl(name):
		return call{kind: controlCall}
	case !isGene && !isLabel(name):
		return call{}
	case !isGene && severalMark.MatchString(name):
		return call{kind: severalCalls}
	case !isGene && l.isUsualControl(name):
		return call{kind: controlCall}
	case len(l.Perturbs) > 0 && l.Perturbs[label] == "":
		return call{kind: unwantedCall}
	case isGene:
		return call{kind: targetCall, readout: readout}
	case l.stated[label] != "":
		return call{kind: unmeasuredCall, name: name}
	}
	return l.mentionedIn(name)
}

func (l *guideLabels) isStatedControl(label string) bool {
	return l.ControlLabel != "" && (l.isControl(label) || guideNumber.ReplaceAllString(label, "") == l.ControlLabel)
}

// isUsualControl is false of a guide for the gene CTRL, and of a pair of guides that starts with a control.
func (l *guideLabels) isUsualControl(label string) bool {
	if l.ControlLabel != "" && l.ControlLabel != medianControl || !controlGuide.MatchString(label) && !controlLabel.MatchString(label) {
		return false
	}
	found, _ := l.genes.find(label)
	return l.plainlyIn(label, found) == nil
}

// plainlyIn keeps the genes that a label spells exactly, and whose names are too long to be a guide's mark.
func (l *guideLabels) plainlyIn(label string, found []int) []int {
	return list.Filter(found, func(gene int) bool {
		return len(l.genes.names[gene]) > 2 && strings.Contains(label, l.genes.names[gene])
	})
}

// mentionedIn finds the gene in a guide's name, such as sgTP53, TP53-2 or TP53g2.
func (l *guideLabels) mentionedIn(label string) call {
	stem := guideNumber.ReplaceAllString(label, "")
	found, rest := l.genes.find(label)
	if found == nil {
		found, rest = l.genes.find(stem)
	}
	if plain := l.plainlyIn(label, found); plain != nil {
		found = plain
	}
	stem = guideEnding.ReplaceAllString(stem, "")
	readout, isID := l.genes.called(cmp.Or(l.stated[stem], stem))
	switch {
	case slices.Contains(l.Ignore, stem):
		return call{kind: unwantedCall}
	case len(found) > 1:
		return call{kind: severalCalls}
	case found != nil && !relatedGene.MatchString(rest):
		return call{kind: targetCall, readout: found[0]}
	case isID:
		return call{kind: targetCall, readout: readout}
	}
	return call{kind: unmeasuredCall, name: cmp.Or(stem, label)}
}

func (l *guideLabels) controlsAmong(labels []string) []string {
	return list.Filter(labels, func(label string) bool { return l.of(label).kind == controlCall })
}

// targetsAmong counts the measured genes that some label targets.
func (l *guideLabels) targetsAmong(labels []string) int {
	return len(list.Places(list.Filter(list.Map(labels, l.of), func(c call) bool { return c.kind == targetCall })))
}
