// Package datasets holds example data with known answers. All of it is
// simulated, by a seeded generator that go generate runs.
package datasets

import (
	"embed"
	"fmt"
	"path/filepath"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/atomicfile"
)

//go:generate go run ./internal/generate

//go:embed *.csv *.json
var files embed.FS

// Dataset is an example file and the network behind it.
type Dataset struct {
	File        string
	Description string
	// Truth lists the true links with their steady-state weights.
	Truth []dsfkit.Effect
	// SystemFile holds the linear system that was simulated, if there is one.
	SystemFile string
}

// Ring is three nodes in a negative-feedback ring, the structure of the
// paper's first figure, with gains of our own and two hidden states.
func Ring() Dataset {
	return Dataset{
		File: "ring.csv", SystemFile: "ring_system.json",
		Description: "Simulated: x1 activates x2, x2 activates x3, and x3 inhibits x1. " +
			"The first and last links each pass through a hidden state. " +
			"Each node is knocked down three times, with 3% feedback noise.",
		Truth: []dsfkit.Effect{link("x1", "x2", 0.81), link("x2", "x3", 0.5), link("x3", "x1", -0.64)},
	}
}

func link(from, to string, weight float64) dsfkit.Effect {
	return dsfkit.Effect{From: from, To: to, Weight: weight, Q: dsfkit.Spectrum{complex(weight, 0)}}
}

// Load reads the example just as dsfkit.Load reads a file.
func (d Dataset) Load() (*dsfkit.Data, error) {
	return dsfkit.LoadWith(dsfkit.LoadOptions{FS: files}, d.File)
}

// System returns the linear system that was simulated.
func (d Dataset) System() (*dsfkit.System, error) {
	model, err := dsfkit.LoadModelWith(dsfkit.LoadOptions{FS: files}, d.SystemFile)
	if system, ok := model.(*dsfkit.System); ok {
		return system, nil
	}
	return nil, fmt.Errorf("%s does not come from a linear system: %w", d.File, err)
}

// Save puts a copy of the file into a folder and returns its path. A file of
// that name that is there already is kept, since it may have been edited.
func (d Dataset) Save(folder string) (string, error) {
	content, err := files.ReadFile(d.File)
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder, d.File)
	return path, atomicfile.WriteIfAbsent(path, content)
}

// String returns the description and the true links.
func (d Dataset) String() string {
	return d.Description + "\n\n" + (&dsfkit.Network{Effects: d.Truth}).Tables()[0].String()
}
