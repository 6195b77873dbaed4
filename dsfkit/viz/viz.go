// Package viz shows dsfkit's data and results in a GoNB notebook, as tables and
// as charts that need no network. [Figure.Save] writes a figure for a paper, and
// [Report] a whole result for a colleague.
package viz

import (
	"errors"
	"fmt"
	"html"
	"os"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Show displays its arguments below the cell, in order:
//
//   - a *dsfkit.Result as its summary, [Ranking] or with the paper's methods [Path], and tables;
//   - a *dsfkit.Network as its picture, Q and P;
//   - a *dsfkit.Data as how it was read, and a heat map of its responses;
//   - a *dsfkit.Recording as how it was read, and its time courses;
//   - a *dsfkit.System as its summary, network and matrices;
//   - a *dsfkit.Guarantee, Bound, Survey, Plan, Simulation, Study, CrossValidation or ContextComparison as its summary, figures and tables;
//   - a *dsfkit.Comparison as its scores and a picture of right, wrong and missed links;
//   - a [Figure], a dsfkit.Table, a *dsfkit.Prediction or Predictions, or dsfkit.Structures as itself;
//   - a *dsfkit.LinkList, a slice of dsfkit.Candidate, Effect or Link, or a gonum mat.Matrix as a table;
//   - a gonum *plot.Plot as its picture, and a chart of go-echarts live;
//   - anything else as the text that fmt.Println gives.
//
// Each warning shows once, and a click on a heading sorts a table.
// Outside a notebook it prints them all as text. If there are figures, it also
// writes a page to the temporary folder and names it on standard error.
func Show(items ...any) {
	if err := show(items); err != nil {
		fmt.Fprintln(os.Stderr, "viz.Show:", err)
	}
}

// isStatic reports whether the notebook is being run to keep, with pictures and no scripts.
func isStatic() bool { return os.Getenv("DSFKIT_STATIC") != "" }

func show(items []any) error {
	p := &page{still: gonbui.IsNotebook && isStatic()}
	html, err := p.render(items)
	if gonbui.IsNotebook {
		gonbui.DisplayHTML(html) // all that could be drawn
		gonbui.Sync()            // else the cell can end before the kernel has read it all
		return err
	}
	for _, item := range items {
		fmt.Println(converted(item))
	}
	if err != nil || p.figures == 0 {
		return err
	}
	file, err := os.CreateTemp("", "dsfkit-*.html")
	if err != nil {
		return err
	}
	_, err = file.Write(document("dsfkit", html))
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	fmt.Fprintln(os.Stderr, "To see the figures, open", file.Name())
	return nil
}

// Progress returns a function for the Progress field of any options. It shows a
// bar below the cell once the work has taken a second. Outside a notebook it
// does nothing.
func Progress(label string) func(done, total int) {
	id, next, shown := gonbui.UniqueId(), time.Now().Add(time.Second), false
	var pace phrase.Pace
	return func(done, total int) {
		text := pace.Describe(time.Now(), done, total)
		if !gonbui.IsNotebook || isStatic() || time.Now().Before(next) && (!shown || done < total) {
			return
		}
		next, shown = time.Now().Add(time.Second/2), true
		gonbui.UpdateHTML(id, fmt.Sprintf(`<label class="dsfkit-progress tex2jax_ignore mathjax_ignore">`+
			`<progress value="%d" max="%d"></progress> %s: %s</label>`, done, total, html.EscapeString(label), text))
	}
}
