//go:build linux

package main

import (
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// shape is a kind of problem. Without frequencies it is real, at steady state.
type shape struct{ Nodes, Frequencies int }

// job is one program's work on one shape.
type job struct {
	Program string
	Shape   shape
	Threads int
}

// The programs.
const (
	m1, m2, command      = "m1", "m2", "command"
	dpstrf, dpotrf       = "dpstrf", "dpotrf"
	backward, exhaustive = "backward", "exhaustive"
)

// outcome is what a job reports.
type outcome struct {
	CPU, Wall float64 // seconds
	Megabytes float64 // at the peak
	DeltaSum  float64 // over the path, to show that two searches agree
	Version   string  // of a peer
}

// quantity is the part of an outcome that is compared.
type quantity struct {
	unit string
	of   func(outcome) float64
}

var (
	cpuTime  = quantity{"s", func(o outcome) float64 { return o.CPU }}
	wallTime = quantity{"s", func(o outcome) float64 { return o.Wall }}
	memory   = quantity{"MB", func(o outcome) float64 { return o.Megabytes }}
)

// comparison is a row of the report: one job's quantity, or the ratio of two.
type comparison struct {
	title    string
	quantity quantity
	jobs     []job
}

func comparisons() []comparison {
	single := func(program string, nodes int) job { return job{program, shape{Nodes: nodes}, 1} }
	double := func(program string, nodes int) job { return job{program, shape{Nodes: nodes}, 2} }
	var all []comparison
	add := func(title string, q quantity, jobs ...job) { all = append(all, comparison{title, q, jobs}) }

	add("`leaps` backward ÷ M2, p = 100", cpuTime, single(backward, 100), single(m2, 100))
	for _, p := range []int{500, 1000} {
		for _, routine := range []string{dpstrf, dpotrf} {
			add(fmt.Sprintf("M2 ÷ p calls of `%s`, p = %d", routine, p), cpuTime, single(m2, p), single(routine, p))
		}
	}
	add("M2 on one thread ÷ on two, p = 500, elapsed", wallTime, single(m2, 500), double(m2, 500))
	add("M2's peak memory, p = 1000, two threads", memory, double(m2, 1000))
	for _, f := range []int{1, 4, 16} {
		add(fmt.Sprintf("M2 on complex data, F = %d ÷ on real data, p = 200", f), cpuTime, job{m2, shape{200, f}, 1}, single(m2, 200))
	}
	add("`reconstruct --method m2` ÷ M2, p = 500", cpuTime, single(command, 500), single(m2, 500))
	add("`leaps` exhaustive ÷ M1, p = 30", cpuTime, single(exhaustive, 30), single(m1, 30))
	for _, p := range []int{40, 50} {
		add(fmt.Sprintf("M1, p = %d", p), cpuTime, single(m1, p))
	}
	return all
}

// report returns the machine and a table of the comparisons, in Markdown.
func report(comparisons []comparison, rounds []map[job]outcome) string {
	versions := map[string]bool{runtime.Version(): true}
	for _, o := range rounds[0] {
		versions[o.Version] = true
	}
	delete(versions, "")
	cpu := func(name string) string { return procField("/proc/cpuinfo", name) }
	rows := list.Map(comparisons, func(c comparison) string { return c.row(rounds) })
	return fmt.Sprintf("%s (family %s, model %s), %d cores. Problems of each size: %d.\n%s.\n\n",
		cpu("model name"), cpu("cpu family"), cpu("model"), runtime.NumCPU(), len(rounds),
		strings.Join(slices.Sorted(maps.Keys(versions)), "; ")) +
		"| Measure | Median | Range | Medians compared |\n|---|---|---|---|\n" + strings.Join(rows, "")
}

// row takes each ratio within a round, where both jobs had the same problem.
func (c comparison) row(rounds []map[job]outcome) string {
	values, medians := make([][]float64, len(c.jobs)), make([]string, len(c.jobs))
	for k, j := range c.jobs {
		values[k] = list.Map(rounds, func(outcomes map[job]outcome) float64 { return c.quantity.of(outcomes[j]) })
		medians[k] = figure(estimate.Median(values[k])) + " " + c.quantity.unit
	}
	figures, unit, compared := values[0], " "+c.quantity.unit, ""
	if len(c.jobs) == 2 {
		for round := range figures {
			figures[round] /= values[1][round]
		}
		unit, compared = "", strings.Join(medians, ", ")
	}
	return fmt.Sprintf("| %s | %s%s | %s–%s | %s |\n",
		c.title, figure(estimate.Median(figures)), unit, figure(slices.Min(figures)), figure(slices.Max(figures)), compared)
}

// figure gives three digits, without an exponent.
func figure(x float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", x), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// procField returns the first value of a name in one of the kernel's "name: value" files.
func procField(file, name string) string {
	content, _ := os.ReadFile(file)
	for line := range strings.Lines(string(content)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return "unknown"
}
