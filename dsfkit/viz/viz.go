// Package viz shows dsfkit's data and results in a GoNB notebook, as tables and
// as charts that need no network.
package viz

import (
	"fmt"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
)

// Show displays its arguments below the cell, in order:
//
//   - a *dsfkit.Result as its summary, warnings, network, δ curve and tables;
//   - a *dsfkit.Network as its picture, Q and P;
//   - a *dsfkit.Data as how it was read, and a heat map of its responses;
//   - a *dsfkit.Recording as how it was read, and its time courses;
//   - a *dsfkit.System as its summary, warnings, network and matrices;
//   - a *dsfkit.Bound, Survey or Study as its summary, figures and tables;
//   - a [Figure], [Figures], a dsfkit.Table or dsfkit.Structures as itself;
//   - anything else as the text that fmt.Println gives.
//
// Outside a notebook it prints them all as text.
func Show(items ...any) {
	if !gonbui.IsNotebook {
		for _, item := range items {
			fmt.Println(item)
		}
		return
	}
	html, err := render(items)
	if err != nil {
		fmt.Fprintln(os.Stderr, "viz.Show:", err)
		return
	}
	gonbui.DisplayHTML(html)
	gonbui.Sync() // else the cell can end before the kernel has read it all
}
