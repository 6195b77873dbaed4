package words

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/plan"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Plan is what the words need of a dsfkit.Plan. Chosen is the place of its answer in Steps.
type Plan struct {
	Steps                    []PlanStep
	Links                    []PlannedLink
	Repeats                  []plan.Repeat
	Chosen, Pilot            int
	Aim, SharedNoise         float64
	Reached                  bool
	Finds, Method, NoiseKind string
	Seed                     uint64
}

// PlanStep is a dsfkit.PlanStep.
type PlanStep struct {
	plan.Size
	Trials                  int
	Selected                estimate.Interval
	OnPath                  *estimate.Interval
	MissedLinks, FalseLinks float64
}

// PlannedLink is a dsfkit.PlannedLink.
type PlannedLink struct {
	experiment.Link
	plan.Size
	Chance estimate.Interval
}

// MethodName is how a sentence speaks of a method.
func MethodName(method string) string {
	if method == reconstruct.Auto {
		return "the default method"
	}
	return strings.ToUpper(method)
}

func (p *Plan) noise(level float64) string {
	switch {
	case p.Pilot == 0:
		return fmt.Sprintf("%s noise of standard deviation %.3g", p.NoiseKind, level)
	case level == 1:
		return "the pilot's noise"
	}
	return fmt.Sprintf("%.3g times the pilot's noise", level)
}

// Summary says what the experiment needs, what makes it hard, and what to repeat first.
func (p *Plan) Summary() string {
	var s sentences
	at, aim := p.Steps[p.Chosen], fmt.Sprintf("%.3g%%", 100*p.Aim)
	replicates, noise, method := phrase.Count(at.Replicates, "replicate"), p.noise(at.Noise), MethodName(p.Method)
	network := "the whole network of " + phrase.Count(len(p.Links), "link") + " and no false one"
	switch last := p.Steps[len(p.Steps)-1]; {
	case p.Finds == plan.FindsChance:
		s.addf("With %s at %s, the chance of finding %s is %s.", replicates, noise, network, percent(at.Selected.Value))
	case p.Reached && p.Finds == plan.FindsReplicates:
		s.addf("At %s, plan on %s to find %s, %s of the time.", noise, replicates, network, aim)
	case p.Reached:
		s.addf("With %s, keep to %s to find %s, %s of the time.", replicates, noise, network, aim)
	case p.Finds == plan.FindsReplicates:
		s.addf("At %s, no number of replicates up to %d finds %s, %s of the time. The best tried is %d; "+
			"%s finds the noise that would do.", noise, last.Replicates, network, aim, at.Replicates, phrase.Option("replicates N", "Replicates"))
	default:
		s.addf("With %s, not even %s finds %s, %s of the time. The best tried is %.3g.",
			replicates, p.noise(last.Noise), network, aim, at.Noise)
	}
	s.addf("At that size %s selected exactly that network in %s of %d simulated experiments, "+
		"with %.2g missed and %.2g false links on average.", method, percentRange(at.Selected), at.Trials, at.MissedLinks, at.FalseLinks)
	if at.OnPath != nil {
		s.addf("M2's path held it in %s. That is all that a noise bound promises, and it is not the same as selecting it.",
			percentRange(*at.OnPath))
	}
	if p.Repeats != nil {
		s.addf("The hardest link is %s. If you can repeat only some experiments, start with %s.", p.Links[0].Link, p.firstRepeats())
	}
	if p.SharedNoise > 0 {
		s.addf("The pilot's replicates share an error of %.2g times their own, which no number of them reduces.", p.SharedNoise)
	}
	if p.Pilot > 0 {
		s.addf("The pilot had %s. Its links are taken as true, with weights drawn from their errors; the seed is %d.",
			phrase.Count(p.Pilot, "replicate"), p.Seed)
	} else {
		s.addf("The system is taken as exact, and the errors as normal and independent; the seed is %d.", p.Seed)
	}
	return s.String()
}

// firstRepeats names those that together hold most of the information, up to five.
func (p *Plan) firstRepeats() string {
	var names []string
	for held := 0.0; held < 0.6 && len(names) < min(len(p.Repeats), 5); held += p.Repeats[len(names)-1].Share {
		names = append(names, p.Repeats[len(names)].Experiment)
	}
	return "those of " + phrase.List(names)
}

// varied words the part of a size that the plan was to find.
func (p *Plan) varied(size plan.Size) string {
	switch {
	case size.Replicates == 0:
		return "not reached"
	case p.Finds == plan.FindsNoise:
		return threeDigits(size.Noise)
	}
	return strconv.Itoa(size.Replicates)
}

// Tables lays out the hardest links, the sizes that were tried, the experiments to repeat, and all links.
func (p *Plan) Tables() []Table {
	varies, need := "replicates", "replicates needed"
	if p.Finds == plan.FindsNoise {
		varies, need = "noise", "noise borne"
	}
	links := Table{Title: "Links, hardest first", Header: []string{"from", "to", need, "found at the plan's size"}}
	links.Note = fmt.Sprintf("Each link alone, for a chance of %.3g%%. In brackets are 95%% intervals.", 100*p.Aim)
	for _, link := range p.Links {
		size := p.varied(link.Size)
		if p.Finds == plan.FindsNoise && link.Size == p.Steps[0].Size {
			size += " or more"
		}
		links.add(link.From, link.To, size, percentRange(link.Chance))
	}
	if p.Finds == plan.FindsChance {
		links.Header, links.Note = slices.Delete(links.Header, 2, 3), "In brackets are 95% intervals."
		links.Rows = list.Map(links.Rows, func(row []string) []string { return slices.Delete(row, 2, 3) })
	}
	steps := Table{Title: "Sizes tried", Marked: []int{p.Chosen}, Note: "A size is given up as soon as it clearly falls short."}
	steps.Header = []string{varies, "experiments", "selected", "on M2's path", "missed links", "false links"}
	for _, s := range p.Steps {
		onPath := ""
		if s.OnPath != nil {
			onPath = percentRange(*s.OnPath)
		}
		missed, wrong := fmt.Sprintf("%.2g", s.MissedLinks), fmt.Sprintf("%.2g", s.FalseLinks)
		steps.add(p.varied(s.Size), s.Trials, percentRange(s.Selected), onPath, missed, wrong)
	}
	repeats := Table{Title: "Experiments to repeat first", Header: []string{"experiment", "share"}}
	repeats.Note = "The share is of the information on the links, each counted as often as it was missed."
	for _, r := range p.Repeats {
		repeats.add(r.Experiment, percent(r.Share))
	}
	return slices.Insert(links.leadAndWhole(), 1, steps, repeats.orElse("No link was ever missed."))
}

// PilotWarnings says why experiments that are simulated from a result may do better than real ones.
func (r *Result) PilotWarnings() []string {
	s, v := sentences(slices.Clone(r.Warnings)), r.Verdict
	if r.G.Replicates() == 1 {
		s.addf("One replicate cannot show how much of its error others would share. This assumes none, which is the best case.")
	}
	if r.G.Damping > 0 {
		s.addf("The frequencies of a time course share noise, and are simulated as if they did not, which is the best case.")
	}
	if v == nil {
		return s
	}
	if v.Sweeps > 0 && !v.Converged {
		s.addf("The fit's chains did not agree, so other networks explain its data about as well, and this holds only for the one selected.")
	}
	if v.FalseLinks >= 0.5 || v.MissedLinks >= 0.5 {
		s.addf("The fit expects %.1f of its links to be false, and to have missed %.1f. This takes its network as true; "+
			"a missed link is likely to be weaker, and to need more.", v.FalseLinks, v.MissedLinks)
	}
	if others := v.unsimulated(); others != nil {
		s.addf("The data also show %s, which the simulation leaves out, so real experiments may do worse.", phrase.List(others))
	}
	return s
}

func (v *Verdict) unsimulated() (others []string) {
	const clearNonlinearity = 0.1
	if v.Nonlinearity > clearNonlinearity {
		others = append(others, "effects out of proportion")
	}
	if e := v.Errors; e != nil {
		if e.Factors > 0 {
			others = append(others, "common factors")
		}
		if max(e.Loading, e.Batch) > clearError {
			others = append(others, "shifts of whole samples")
		}
		if e.hasOvershoot() {
			others = append(others, "overshoot")
		}
	}
	return others
}
