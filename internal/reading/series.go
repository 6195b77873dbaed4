package reading

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Course is one node's values in one run, over time or over frequency.
type Course struct {
	Input, Node, Replicate int
	At                     []float64
	Values                 []complex128
}

// Series holds the courses of all tables. Times count from the step.
type Series struct {
	Account
	Courses []Course
}

// GatherSeries is Gather for readings over time, or over frequency.
func GatherSeries(readings []*Reading, settings Settings) (*Series, error) {
	overTime, files := readings[0].OverTime, []string(nil)
	var courses []Course
	var entries []observation // a long table of places in courses, negated so as not to pass for levels
	var controls []observation
	for _, reading := range readings {
		files = append(files, reading.file)
		measured := slices.DeleteFunc(slices.Clone(reading.observations), func(o observation) bool { return cmplx.IsNaN(o.value) })
		for _, group := range splitCourses(measured, overTime) {
			if settings.isControl(group[0].condition) {
				controls = append(controls, group...)
				continue
			}
			course, entry := Course{}, group[0]
			for _, o := range group {
				course.At, course.Values = append(course.At, o.at-settings.StepAt), append(course.Values, o.value)
			}
			entry.value, entry.replicate = complex(-float64(len(courses)), 0), fmt.Sprintf("%06d %s", len(files), entry.replicate)
			courses, entries = append(courses, course), append(entries, entry)
		}
	}
	if entries == nil || controls != nil && !overTime {
		return nil, fmt.Errorf("%s: there are no perturbed runs, or frequency responses have a control; give the responses to each perturbation", phrase.List(files))
	}
	series, err := settings.arrange(phrase.List(files), entries, courses)
	if err != nil {
		return nil, err
	}
	series.Notes[0] = phrase.List(files) + ": responses over frequency; runs matched to nodes by name."
	if overTime {
		series.Notes[0] = fmt.Sprintf("%s: time courses, with each step at time %g; runs matched to nodes by name.", phrase.List(files), settings.StepAt)
		series.cutAt(settings)
		series.subtract(controls, settings.StepAt)
	}
	if gaps := countMissing(readings); gaps > 0 {
		series.Notes = append(series.Notes, fmt.Sprintf("%s missing, and skipped.", phrase.Count(gaps, "value")))
	}
	return series, nil
}

func countMissing(readings []*Reading) (count int) {
	for _, reading := range readings {
		for _, o := range reading.observations {
			count += weigh(cmplx.IsNaN(o.value))
		}
	}
	return count
}

// splitCourses groups values by run and node. Where the whole grid comes again
// and again, each pass is a replicate; other repeated times stay in one course.
func splitCourses(observations []observation, overTime bool) (courses [][]observation) {
	var keys index[[3]string]
	var groups [][]observation
	for _, o := range observations {
		k := keys.of([3]string{o.condition, o.replicate, o.measured})
		if k == len(groups) {
			groups = append(groups, nil)
		}
		groups[k] = append(groups[k], o)
	}
	for _, group := range groups {
		var passes [][]observation
		seen := map[float64]int{}
		for _, o := range group {
			if seen[o.at] == len(passes) {
				passes = append(passes, nil)
			}
			passes[seen[o.at]] = append(passes[seen[o.at]], o)
			seen[o.at]++
		}
		if overTime && 2*len(passes[len(passes)-1]) <= len(passes[0]) {
			passes = [][]observation{group}
		}
		courses = append(courses, passes...)
	}
	return courses
}

// arrange lets Gather match runs to nodes, on a table of places in courses.
func (s Settings) arrange(file string, entries []observation, courses []Course) (*Series, error) {
	t, err := pivot(file, entries)
	if err != nil {
		return nil, err
	}
	if len(s.Perturbs)+len(s.Aliases) == 0 && newMatcher(t.RowLabels).covered(t.ColumnLabels) == 0 && (matchNumbers(t.ColumnLabels) == nil || len(t.ColumnLabels) != len(t.RowLabels)) {
		return nil, fmt.Errorf("%s: nothing says which node each run perturbs; add a column called perturbed, name each file or sheet after its node, or for steps within one run use %s", file, stepOption)
	}
	set, err := Gather([]*table.Table{t}, Settings{Perturbs: s.Perturbs, Aliases: s.Aliases})
	if err != nil {
		return nil, err
	}
	series := &Series{Account: set.Account}
	for input, replicates := range set.Replicates {
		for replicate, e := range replicates {
			for node, place := range e.Values {
				if !math.IsNaN(place) {
					course := courses[int(-place)]
					course.Input, course.Node, course.Replicate = input, node, replicate
					series.Courses = append(series.Courses, course)
				}
			}
		}
	}
	return series, nil
}

func (s *Series) cutAt(settings Settings) {
	if settings.Until == 0 || len(settings.Steps) > 0 {
		return
	}
	for k, course := range s.Courses {
		kept := Course{Input: course.Input, Node: course.Node, Replicate: course.Replicate}
		for n, at := range course.At {
			if at <= settings.Until-settings.StepAt {
				kept.At, kept.Values = append(kept.At, at), append(kept.Values, course.Values[n])
			}
		}
		s.Courses[k] = kept
	}
	s.Notes = append(s.Notes, fmt.Sprintf("Samples after time %g were left out, as asked.", settings.Until))
}
