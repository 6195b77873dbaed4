// Command accuracy measures the default method beside simpler ones, and rewrites
// the tables of docs/accuracy.md. Run it from the repository.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

func main() {
	log.SetFlags(0)
	var (
		data  = flag.String("data", os.Getenv("DSFKIT_PUBLIC_DATA"), "the `folder` of public data sets")
		only  = flag.String("only", "", "make only the tables whose names match this `regexp`")
		page  = flag.String("page", "docs/accuracy.md", "the `file` to rewrite; with none, the tables are only printed")
		share = flag.Float64("share", 1, "the share of the simulations to run")
	)
	flag.Parse()
	pattern, public, s := dsfkit.Must(regexp.Compile(*only)), publicData(*data), simulations{*share}
	// Each table stands in the page between <!-- name --> and <!-- end -->.
	for _, section := range []struct {
		name string
		rows func() [][]string
	}{
		{"real", public.realRows}, {"readouts", public.readoutRows}, {"halves", public.halvesRows}, {"held-out", public.heldOutRows},
		{"designs", s.designRows}, {"dream", public.dreamRows}, {"flaws", s.flawRows},
		{"genes", s.geneRows}, {"recovery", s.recoveryRows}, {"calibration", s.calibrationRows}, {"empty", s.emptyRows},
		{"dynamics", s.dynamicRows}, {"short", s.shortRecordRows}, {"plans", s.planRows}, {"real-plans", public.realPlanRows},
	} {
		if !pattern.MatchString(section.name) {
			continue
		}
		table := markdown(section.rows())
		fmt.Println(table)
		if *page == "" {
			continue
		}
		if err := rewrite(*page, section.name, table); err != nil {
			log.Fatalln("accuracy:", err)
		}
	}
}

func markdown(rows [][]string) string {
	lines := list.Map(rows, func(row []string) string { return "| " + strings.Join(row, " | ") + " |\n" })
	return lines[0] + strings.Repeat("|---", len(rows[0])) + "|\n" + strings.Join(lines[1:], "")
}

func rewrite(page, name, table string) error {
	content, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	start, end := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, _ := strings.Cut(string(content), start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return errors.New(page + " has no place marked " + start)
	}
	return atomicfile.Write(page, []byte(before+start+table+end+after), 0o644)
}

// tally sums named figures over trials.
type tally map[string]float64

// count notes one chance for something to happen.
func (t tally) count(name string, happened bool) {
	t[name+" chances"]++
	if happened {
		t[name]++
	}
}

// percents says how often each thing happened.
func (t tally) percents(names ...string) []string {
	return list.Map(names, func(name string) string {
		if t[name+" chances"] == 0 {
			return "–"
		}
		return fmt.Sprintf("%.1f", 100*t[name]/t[name+" chances"])
	})
}

// repeat runs numbered trials on all cores, and counts them under "trials".
func repeat(trials int, trial func(number uint64, t tally)) tally {
	tallies, total := make([]tally, trials), tally{}
	_ = parallel.Each(context.Background(), trials, parallel.Options{}, func() func(int) { // nothing cancels it
		return func(number int) {
			tallies[number] = tally{"trials": 1}
			trial(uint64(number), tallies[number])
		}
	})
	for _, t := range tallies {
		for name, value := range t {
			total[name] += value
		}
	}
	return total
}

func reconstruct(data *dsfkit.Data, options dsfkit.Options) *dsfkit.Result {
	options.Threads = 1
	return dsfkit.Must(dsfkit.ReconstructWith(context.Background(), data, options))
}
