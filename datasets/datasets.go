// Package datasets holds example data with known answers. All of it is
// simulated, by a seeded generator that go generate runs.
package datasets

import (
	"embed"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

//go:generate go run ./internal/generate

//go:embed *.csv *.json
var files embed.FS

// Dataset is an example file and the network behind it.
type Dataset struct {
	File        string
	Description string
	// TruthFile lists the true links with their steady-state weights.
	TruthFile string
	// SystemFile holds the linear system that was simulated, if there is one.
	SystemFile string
}

func dataset(name string, linear bool, description ...string) Dataset {
	d := Dataset{File: name + ".csv", TruthFile: name + "_links.csv", Description: "Simulated: " + strings.Join(description, " ")}
	if linear {
		d.SystemFile = name + "_system.json"
	}
	return d
}

// All returns every example in the paper's design, which all methods take.
func All() []Dataset { return []Dataset{Ring(), ZeroGain(), Genes(), Cascade(), Steps(), Thirty()} }

// Ring is three nodes in a negative-feedback ring, the structure of the
// paper's first figure, with gains of our own and two hidden states.
func Ring() Dataset {
	return dataset("ring", true, "x1 activates x2, x2 activates x3, and x3 inhibits x1.",
		"The first and last links each pass through a hidden state.", "Each node is knocked down three times, with 3% feedback noise.")
}

// ZeroGain is step responses of a system with a link that steady-state data cannot show.
func ZeroGain() Dataset {
	return dataset("zero_gain", true,
		"signal activates kinase, and kinase activates gene directly while it slowly inhibits it through a hidden state.",
		"The two paths cancel, so that link has no steady-state gain. gene inhibits signal.",
		"Three time courses follow a step on each node, with 1% additive noise.")
}

// Genes is a nonlinear gene network with Hill kinetics.
func Genes() Dataset {
	return dataset("genes", false, "the mRNA levels of six genes, which act on each other through hidden proteins with Hill kinetics.",
		"Each gene's transcription is cut by 30% three times, and each level has 1% measurement error.",
		"The true weights are those of the linearised network.")
}

// Cascade is a kinase cascade with negative feedback, as a long table.
func Cascade() Dataset {
	return dataset("cascade", false, "the active shares of RAS, RAF, MEK and ERK, with saturating enzyme kinetics. ERK inhibits RAS and RAF.",
		"Each protein's activation is slowed by 20% four times, and each level has 0.5% measurement error.",
		"The true weights are those of the linearised network.")
}

// Steps is a step-response recording as a lab might have it.
func Steps() Dataset {
	return dataset("steps", true, "five nodes and two hidden states, sampled unevenly from 10 minutes before a step on each node",
		"to 60 after, when not all have settled. There are three replicates, with 1% additive noise.")
}

// Thirty is a random network of 30 nodes.
func Thirty() Dataset {
	return dataset("thirty", true, "the steady-state responses of 30 nodes with about two links each.",
		"There are three replicates, with 3% feedback noise.")
}

// Signalling is a MIDAS file of ligands crossed with kinase inhibitors. Only the default method takes it.
func Signalling() Dataset {
	return dataset("signalling", false, "the log₂ levels of six phosphoproteins, under EGF or IGF1 with one of four inhibitors.",
		"EGF acts on EGFR, and IGF1 on AKT. There are two replicates, with noise of 0.1.")
}

// Resistant is the experiment of [Signalling] in another cell line.
func Resistant() Dataset {
	return dataset("resistant", false, "the experiment of signalling.csv, in a cell line that has lost the feedback from ERK to EGFR.")
}

// Rig is a record as a control engineer has it, with three inputs that move at once. See [Dataset.Inputs].
func Rig() Dataset {
	return dataset("rig", true, "the temperatures of an oven's three zones, every 2 s for half an hour, while their heaters switch.",
		"Zone 1 warms zone 2, which warms zone 3 through a wall that is not measured, and a fan that zone 3 drives cools zone 1.",
		"The record starts warm, drifts, and has noise of 0.1 degrees.")
}

// Inputs returns the example's dsfkit.LoadOptions.Inputs, which is nil unless it is a record of input signals.
func (d Dataset) Inputs() map[string]string {
	if d.File != Rig().File {
		return nil
	}
	return map[string]string{"heater1": "zone1", "heater2": "zone2", "heater3": "zone3"}
}

var embedded = dsfkit.LoadOptions{FS: files}

// Load reads the example just as dsfkit.Load reads a file.
func (d Dataset) Load() (*dsfkit.Data, error) {
	return dsfkit.LoadWith(dsfkit.LoadOptions{FS: files, Inputs: d.Inputs()}, d.File)
}

// Recording reads an example of time courses as they are.
func (d Dataset) Recording() (*dsfkit.Recording, error) {
	return dsfkit.LoadRecordingWith(embedded, d.File)
}

// Truth returns the true links with their signs.
func (d Dataset) Truth() (*dsfkit.Known, error) { return dsfkit.LoadKnownWith(embedded, d.TruthFile) }

// System returns the linear system that was simulated.
func (d Dataset) System() (*dsfkit.System, error) {
	model, err := dsfkit.LoadModelWith(embedded, d.SystemFile)
	if system, ok := model.(*dsfkit.System); ok && err == nil {
		return system, nil
	}
	return nil, fmt.Errorf("%s does not come from a linear system; its Truth has the links", d.File)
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
	content, _ := files.ReadFile(d.TruthFile) // a Dataset that a user made has none
	table := dsfkit.Table{Title: "True links"}
	for line := range strings.Lines(string(content)) {
		if cells := strings.Split(strings.TrimSpace(line), ","); table.Header == nil {
			table.Header = cells
		} else {
			table.Rows = append(table.Rows, cells)
		}
	}
	return d.Description + "\n\n" + table.String()
}
