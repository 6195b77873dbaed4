package words

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/engines/study"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// StudyWarnings says what a study left out, or cannot show.
func StudyWarnings(x *study.Study) []string {
	var s sentences
	if x.Truth != nil {
		s = TruthWarnings(x.Truth)
	}
	if x.Problems < x.Planned {
		s.addf("The study was stopped after %d of %d problems, so its intervals are wider.", x.Problems, x.Planned)
	}
	if x.Nodes > study.MostExhaustiveNodes {
		s.addf("M0 and M1 were left out, since past %d nodes they take too long for a study.", study.MostExhaustiveNodes)
	}
	if x.Replicates == 1 {
		s.addf("With one replicate the rules of M0, M1 and M2 always select the fully connected network, " +
			"so look at how often the path holds the truth.")
	}
	return s
}

// Study says what was simulated and how much noise each method bears.
func Study(x *study.Study) string {
	var s sentences
	noise := "feedback noise, (I + Λ)G"
	if x.Additive {
		noise = "additive noise, relative to each node's largest response"
	}
	s.addf("%d simulated problems: %d at each of %s, with %s and %s, from seed %d.",
		x.Problems, x.Problems/len(x.Levels), phrase.Count(len(x.Levels), "variance"), phrase.Count(x.Replicates, "replicate"), noise, x.Seed)
	s = append(s, studiedSystems(x)...)
	for _, method := range slices.Sorted(maps.Keys(x.Levels[0].Solved)) {
		name := strings.Replace(MethodName(method), "the", "The", 1)
		s.addf("%s selects the true structure %s.", name, reach(x.Levels, func(l study.Level) float64 { return l.Solved[method] }))
	}
	s.addf("M2's path holds it %s.", reach(x.Levels, func(l study.Level) float64 { return l.OnPath[reconstruct.M2] }))
	if _, ran := x.Levels[0].Solved[reconstruct.M1]; ran {
		s.addf("M1 solved %.2f%% of all problems where M2 did not.", 100*x.M1NotM2)
	}
	return s.String()
}

func studiedSystems(x *study.Study) (s sentences) {
	if x.Truth != nil {
		return truthSummary(x.Truth)
	}
	structures, family := "about two links per node", simulate.FamilyFor(x.Nodes)
	if x.Nodes <= simulate.MostListedNodes {
		structures = fmt.Sprintf("each of the %d structures with links in turn", 1<<(x.Nodes*(x.Nodes-1))-1)
	}
	s.addf("The systems are random and at steady state: %d nodes, %s, up to %d hidden states, and gains of %g to %g.",
		x.Nodes, structures, family.MostHidden, family.MinGain, family.MaxGain)
	return s
}

// reach words how far a share stays at 90% or more.
func reach(levels []study.Level, share func(study.Level) float64) string {
	switch count := slices.IndexFunc(levels, func(l study.Level) bool { return share(l) < 0.9 }); count {
	case 0:
		return fmt.Sprintf("in only %s of problems even at the lowest variance", percent(share(levels[0])))
	case -1:
		return "in at least 90% of problems at every variance"
	default:
		variance := levels[count-1].Variance
		return fmt.Sprintf("in at least 90%% of problems up to variance %.2g (standard deviation %.2g)", variance, math.Sqrt(variance))
	}
}

// StudyTables lays out the shares by variance. Of many variances it shows about a dozen.
func StudyTables(x *study.Study) []Table {
	widest, every := study.Interval(0.5, x.Problems, len(x.Levels)), 1
	t := Table{Title: "Exact recovery, in per cent", Note: fmt.Sprintf("The 95%% intervals are at most ±%.1f.", 50*(widest.High-widest.Low))}
	if len(x.Levels) > 20 {
		every = len(x.Levels) / 10
		t.Note += fmt.Sprintf(" Shown is one variance in %d; %s has all.", every, phrase.Option("json", "Levels"))
	}
	solved, onPath := slices.Sorted(maps.Keys(x.Levels[0].Solved)), slices.Sorted(maps.Keys(x.Levels[0].OnPath))
	t.Header = slices.Concat([]string{"variance", "s.d."},
		list.Map(solved, func(method string) string { return "solved by " + method }),
		list.Map(onPath, func(method string) string { return "on path of " + method }))
	cells := func(methods []string, shares map[string]float64) []string {
		return list.Map(methods, func(method string) string { return fmt.Sprintf("%.1f", 100*shares[method]) })
	}
	for levels := range slices.Chunk(x.Levels, every) {
		l := levels[0]
		t.add(fmt.Sprintf("%.3g", l.Variance), fmt.Sprintf("%.3g", math.Sqrt(l.Variance)), cells(solved, l.Solved), cells(onPath, l.OnPath))
	}
	return []Table{t}
}
