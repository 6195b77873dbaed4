package dsfkit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/study"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

func (s *Study) check() error {
	if s == nil || len(s.Levels) == 0 || s.Problems < len(s.Levels) || s.Truth != nil && s.Truth.Data.check() != nil {
		return errors.New("the study is empty or its parts do not fit together; get it again from RunStudy")
	}
	return nil
}

func (s *Study) addWarnings(exhaustive bool) {
	if s.Problems < s.Planned {
		s.Warnings = append(s.Warnings, fmt.Sprintf("The study was stopped after %d of %d problems, so its intervals are wider.", s.Problems, s.Planned))
	}
	if !exhaustive {
		s.Warnings = append(s.Warnings, fmt.Sprintf("M0 and M1 were left out, since past %d nodes they take too long for a study.", mostExhaustiveStudyNodes))
	}
	if s.Replicates == 1 {
		s.Warnings = append(s.Warnings, "With one replicate the rules of M0, M1 and M2 always select the fully connected network, so look at how often the path holds the truth.")
	}
}

// Summary says, a sentence to a line, what was simulated and how much noise each method bears.
func (s *Study) Summary() string {
	if err := s.check(); err != nil {
		return "Invalid study: " + err.Error()
	}
	noise := "feedback noise, (I + Λ)G"
	if s.Additive {
		noise = "additive noise, relative to each node's largest response"
	}
	lines := []string{fmt.Sprintf("%d simulated problems: %d at each of %s, with %s and %s, from seed %d.",
		s.Problems, s.Problems/len(s.Levels), phrase.Count(len(s.Levels), "variance"), phrase.Count(s.Replicates, "replicate"), noise, s.Seed), s.describeSystems()}
	for _, method := range slices.Sorted(maps.Keys(s.Levels[0].Solved)) {
		lines = append(lines, fmt.Sprintf("%s selects the true structure %s.", method.label(), s.reach(func(l StudyLevel) float64 { return l.Solved[method] })))
	}
	lines = append(lines, fmt.Sprintf("M2's path holds it %s.", s.reach(func(l StudyLevel) float64 { return l.OnPath[M2] })))
	if _, ran := s.Levels[0].Solved[M1]; ran {
		lines = append(lines, fmt.Sprintf("M1 solved %.2f%% of all problems where M2 did not.", 100*s.M1NotM2))
	}
	return strings.Join(lines, "\n")
}

func (m Method) label() string {
	if m == Auto {
		return "The default method"
	}
	return strings.ToUpper(string(m))
}

func (s *Study) describeSystems() string {
	if s.Truth != nil {
		return s.Truth.summary()
	}
	structures, family := "about two links per node", study.FamilyFor(s.Nodes)
	if s.Nodes <= study.MostListedNodes {
		structures = fmt.Sprintf("each of the %d structures with links in turn", 1<<(s.Nodes*(s.Nodes-1))-1)
	}
	return fmt.Sprintf("The systems are random and at steady state: %d nodes, %s, up to %d hidden states, and gains of %g to %g.", s.Nodes, structures, family.MostHidden, family.MinGain, family.MaxGain)
}

// reach words how far a share stays at 90% or more.
func (s *Study) reach(share func(StudyLevel) float64) string {
	count := slices.IndexFunc(s.Levels, func(l StudyLevel) bool { return share(l) < 0.9 })
	if count == 0 {
		return fmt.Sprintf("in only %s of problems even at the lowest variance", percent(share(s.Levels[0])))
	}
	if count < 0 {
		return "in at least 90% of problems at every variance"
	}
	variance := s.Levels[count-1].Variance
	return fmt.Sprintf("in at least 90%% of problems up to variance %.2g (standard deviation %.2g)", variance, math.Sqrt(variance))
}

// Tables lays out the shares by variance. Of many variances it shows about a dozen.
func (s *Study) Tables() []Table {
	if s.check() != nil {
		return nil
	}
	solved, onPath := slices.Sorted(maps.Keys(s.Levels[0].Solved)), slices.Sorted(maps.Keys(s.Levels[0].OnPath))
	widest := s.Interval(0.5)
	t := Table{Title: "Exact recovery, in per cent", Header: []string{"variance", "s.d."}, Note: fmt.Sprintf("The 95%% intervals are at most ±%.1f.", 50*(widest.High-widest.Low))}
	for _, method := range solved {
		t.Header = append(t.Header, "solved by "+string(method))
	}
	for _, method := range onPath {
		t.Header = append(t.Header, "on path of "+string(method))
	}
	every := 1
	if len(s.Levels) > 20 {
		every = len(s.Levels) / 10
		t.Note += fmt.Sprintf(" Shown is one variance in %d; %s has all.", every, phrase.Option("json", "Levels"))
	}
	for levels := range slices.Chunk(s.Levels, every) {
		level := levels[0]
		row := []string{fmt.Sprintf("%.3g", level.Variance), fmt.Sprintf("%.3g", math.Sqrt(level.Variance))}
		for _, method := range solved {
			row = append(row, fmt.Sprintf("%.1f", 100*level.Solved[method]))
		}
		for _, method := range onPath {
			row = append(row, fmt.Sprintf("%.1f", 100*level.OnPath[method]))
		}
		t.Rows = append(t.Rows, row)
	}
	return []Table{t}
}

// String returns the summary, the table and the warnings.
func (s *Study) String() string {
	if s.check() != nil {
		return s.Summary()
	}
	return paragraphs(s.Summary(), s.Tables(), s.Warnings)
}
