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
)

// report returns the machine and a table of the comparisons, in Markdown.
func report(comparisons []comparison, rounds []map[job]outcome) string {
	versions := map[string]bool{runtime.Version(): true}
	for _, o := range rounds[0] {
		versions[o.Version] = true
	}
	delete(versions, "")
	var text strings.Builder
	fmt.Fprintf(&text, "%s (family %s, model %s), %d cores. Problems of each size: %d.\n%s.\n\n",
		procField("/proc/cpuinfo", "model name"), procField("/proc/cpuinfo", "cpu family"), procField("/proc/cpuinfo", "model"),
		runtime.NumCPU(), len(rounds), strings.Join(slices.Sorted(maps.Keys(versions)), "; "))
	text.WriteString("| Measure | Median | Range | Medians compared |\n|---|---|---|---|\n")
	for _, c := range comparisons {
		text.WriteString(c.row(rounds))
	}
	return text.String()
}

// row takes each ratio within a round, where both jobs had the same problem.
func (c comparison) row(rounds []map[job]outcome) string {
	values, medians := make([][]float64, len(c.jobs)), make([]string, len(c.jobs))
	for k, j := range c.jobs {
		for _, outcomes := range rounds {
			values[k] = append(values[k], c.quantity.of(outcomes[j]))
		}
		medians[k] = figure(median(values[k])) + " " + c.quantity.unit
	}
	figures, unit, compared := values[0], " "+c.quantity.unit, ""
	if len(c.jobs) == 2 {
		for round := range figures {
			figures[round] /= values[1][round]
		}
		unit, compared = "", strings.Join(medians, ", ")
	}
	return fmt.Sprintf("| %s | %s%s | %s–%s | %s |\n",
		c.title, figure(median(figures)), unit, figure(slices.Min(figures)), figure(slices.Max(figures)), compared)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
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
