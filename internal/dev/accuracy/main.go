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
	"sync"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// section is a table, which stands in the page between <!-- name --> and <!-- end -->.
type section struct {
	name string
	rows func() [][]string
}

func main() {
	log.SetFlags(0)
	var (
		data  = flag.String("data", os.Getenv("DSFKIT_PUBLIC_DATA"), "the `folder` that holds dream4 and irma")
		only  = flag.String("only", "", "make only the tables whose names match this `regexp`")
		page  = flag.String("page", "docs/accuracy.md", "the `file` to rewrite; with none, the tables are only printed")
		share = flag.Float64("share", 1, "the share of the simulations to run")
	)
	flag.Parse()
	pattern, s := dsfkit.Must(regexp.Compile(*only)), simulations{*share}
	for _, section := range []section{
		{"public", func() [][]string { return publicRows(*data) }},
		{"genes", s.geneRows}, {"recovery", s.recoveryRows}, {"calibration", s.calibrationRows}, {"empty", s.emptyRows},
	} {
		if !pattern.MatchString(section.name) {
			continue
		}
		table := markdown(section.rows())
		if fmt.Println(table); *page == "" {
			continue
		}
		if err := rewrite(*page, section.name, table); err != nil {
			log.Fatalln("accuracy:", err)
		}
	}
}

func markdown(rows [][]string) string {
	var text strings.Builder
	for k, row := range rows {
		if text.WriteString("| " + strings.Join(row, " | ") + " |\n"); k == 0 {
			text.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return text.String()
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

func (t tally) count(name string, happened bool) {
	if happened {
		t[name]++
	}
}

func (t tally) percent(part, whole string) string {
	if t[whole] == 0 {
		return "–"
	}
	return fmt.Sprintf("%.1f", 100*t[part]/t[whole])
}

// repeat runs numbered trials on all cores, and counts them under "trials".
func repeat(trials int, trial func(number uint64, t tally)) tally {
	var adding sync.Mutex
	total := tally{}
	_ = parallel.Each(context.Background(), trials, parallel.Options{}, func() func(int) { // nothing cancels it
		return func(number int) {
			t := tally{"trials": 1}
			trial(uint64(number), t)
			adding.Lock()
			defer adding.Unlock()
			for name, value := range t {
				total[name] += value
			}
		}
	})
	return total
}

func reconstruct(data *dsfkit.Data, options dsfkit.Options) *dsfkit.Result {
	options.Threads = 1
	return dsfkit.Must(dsfkit.ReconstructWith(context.Background(), data, options))
}
