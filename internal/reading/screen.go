package reading

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// guideRole is for the cells of a screen alone.
const guideRole = "guide"

// capture is one matrix of cells, with all that is said of them.
type capture struct {
	*countfile.Matrix
	// name is as the user gave it.
	name string
	// readoutOf is by feature, with −1 for what is no readout.
	readoutOf []int32
	// columns holds those that were chosen, by role.
	columns map[string]*countfile.Annotation
}

func (r *Reader) disk() formats.Disk { return formats.Disk{FS: r.FS} }

// Close releases the files of a screen, which stay open until its responses have been derived.
func (r *Reader) Close() {
	for _, file := range r.streamed {
		file.Close()
	}
	r.streamed = nil
}

// FilesOf replaces each matrix of cells among some names on the disk by all the files that may be read for it.
func FilesOf(names []string) (files []string) {
	var disk formats.Disk
	for _, name := range names {
		if inside, err := disk.CountFiles(name); err == nil && disk.HoldsCounts(name) {
			calls := callsBeside(disk, inside[0])
			files = append(append(files, inside...), calls, libraryBeside(disk, calls))
		} else {
			files = append(files, name)
		}
	}
	return files
}

// screens reads single cells. Each matrix is a batch or several, and any other file is a table of their labels.
func (r *Reader) screens(names []string) ([]*experiment.Experiment, error) {
	matrices := list.Filter(names, r.disk().HoldsCounts)
	tables := list.Without(append(slices.Clip(names), r.Samples), append(matrices, ""))
	if r.Files = append(r.Files, names...); len(matrices) > 1 && tables != nil && len(tables) != len(matrices) {
		return nil, r.Errorf("there are %d matrices and %s, and barcodes repeat between matrices; give a table for each, in the same order",
			len(matrices), phrase.Count(len(tables), "table"))
	}
	if name, repeated := list.FirstRepeat(matrices); repeated {
		return nil, fmt.Errorf("%s: it is named twice, and its cells would count double; name it once", name)
	}
	if err := cmp.Or(r.checkScreenOptions(), r.readTargets()); err != nil {
		return nil, err
	}
	var captures []*capture
	for k, name := range matrices {
		own := tables
		if len(matrices) > 1 && tables != nil {
			own = tables[k : k+1]
		}
		c, err := r.readCapture(name, own)
		if err != nil {
			return nil, err
		}
		captures = append(captures, c)
	}
	genes, err := r.findGenes(captures)
	if err != nil {
		return nil, err
	}
	labels, err := r.newGuideLabels(genes)
	for k := 0; k < len(captures) && err == nil; k++ {
		err = r.chooseColumns(captures[k], labels)
	}
	if err != nil {
		return nil, err
	}
	contexts, err := r.contextsOfCells(captures)
	if err != nil {
		return nil, err
	}
	return list.Try(contexts, func(context string) (*experiment.Experiment, error) { return r.screenOf(context, captures, labels) })
}

func (r *Reader) checkScreenOptions() error {
	isGiven := map[string]bool{
		"rows": r.Rows != "", "control": r.Control != "", "design": r.Design != "", "names": r.Names != "", "values": r.Values != "",
		"reference": r.Reference != nil, "zeros": r.Zeros != "", "omega": r.Omega != "", "weights": r.Weights != "",
		"step": len(r.Steps) > 0, "step-at": r.StepAt != 0, "until": r.Until != 0, "final-values": r.FinalValues,
		"input": len(r.Signals) > 0, "sheet": len(r.Sheets) > 0, "variable twice": len(r.Variables) > 1,
	}
	for role := range r.Columns {
		isGiven["column "+role] = cellColumnNames[role] == nil
	}
	if given := list.Filter(slices.Sorted(maps.Keys(isGiven)), func(flag string) bool { return isGiven[flag] }); given != nil {
		return r.Errorf("these are counts in single cells, to which --%s does not apply; leave it out", given[0])
	}
	return nil
}

func (r *Reader) readCapture(name string, tables []string) (*capture, error) {
	names, err := r.disk().CountFiles(name)
	if err != nil {
		return nil, err
	}
	files, err := list.Try(names, func(name string) (*formats.File, error) {
		file, err := formats.OpenLarge(r.FS, name)
		if err == nil {
			r.streamed = append(r.streamed, file)
			r.noteInput(file)
		}
		return file, err
	})
	if err != nil {
		return nil, err
	}
	c, layer := &capture{name: name}, cmp.Or(r.Variables...)
	if c.Matrix, err = formats.ReadCounts(files, layer); err != nil {
		return nil, err
	}
	if layer != "" && c.Layer == "" {
		return nil, fmt.Errorf("%s: it holds one matrix, so there is no layer to pick; leave out --variable", c.File)
	}
	r.Notef("%s: raw counts of %s in %s%s.", name, phrase.Count(len(c.Names), "feature"), phrase.Count(len(c.Barcodes), "cell"),
		strings.TrimSuffix(", from "+c.Layer, ", from "))
	if calls := callsBeside(r.disk(), c.File); tables == nil && c.Annotations == nil && calls != "" {
		tables = []string{calls}
	}
	if tables == nil && c.Annotations == nil {
		return nil, fmt.Errorf("%s: nothing says which guide each cell has; put Cell Ranger's %s beside it, "+
			"or name a table of barcodes and guides as a further file", name, callsName)
	}
	for _, table := range tables {
		if err := r.addCalls(c, table); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// contextsOfCells lists those to read, or "" if there are none.
func (r *Reader) contextsOfCells(captures []*capture) ([]string, error) {
	var entries []entry
	for _, c := range captures {
		for _, context := range list.Filter(usedLevels(c.columns[contextRole]), isLabel) {
			entries = append(entries, entry{context: context})
		}
	}
	if entries == nil {
		entries = []entry{{}}
	}
	return r.chooseContexts(entries)
}

// screenOf describes the cells of one context.
func (r *Reader) screenOf(context string, captures []*capture, labels *guideLabels) (*experiment.Experiment, error) {
	e := &experiment.Experiment{
		Readouts: labels.genes.names, Weights: []float64{1}, ByCondition: r.Readouts != nil || context != "",
		Transform: cmp.Or(r.Transform, "log"), Account: r.Copy(),
	}
	e.Cells = &experiment.Cells{Context: context, ByMedian: r.ControlLabel == medianControl, Each: r.eachCount(captures)}
	if unknown := list.Without(list.Without(r.Readouts, []string{allReadouts}), e.Readouts); unknown != nil {
		return nil, r.Errorf("nothing called %s was measured; give %s some of %s, or all",
			phrase.List(unknown), phrase.Option("readouts", "Readouts"), phrase.List(e.Readouts))
	} else if slices.Contains(r.Readouts, allReadouts) {
		e.Cells.Wanted = list.Range(len(e.Readouts))
	} else if len(r.Readouts) > 0 {
		e.Cells.Wanted = list.Find(r.Readouts, e.Readouts)
	}
	if r.Average {
		e.Notef(averaged)
	}
	return e, r.assignCells(e, captures, labels)
}

// eachCount streams all matrices as one, with the cells numbered through and readouts for features.
func (r *Reader) eachCount(captures []*capture) func(func([]countfile.Entry)) error {
	const passes = 3
	var stored, pass int
	for _, c := range captures {
		stored += c.Stored
	}
	return func(use func([]countfile.Entry)) error {
		var first int32
		done := pass * stored
		pass++
		for _, c := range captures {
			err := c.Each(func(block []countfile.Entry) {
				kept := block[:0]
				for _, e := range block {
					if e.Cell, e.Feature = e.Cell+first, c.readoutOf[e.Feature]; e.Feature >= 0 {
						kept = append(kept, e)
					}
				}
				use(kept)
				if done += len(block); r.Progress != nil {
					r.Progress(done, max(passes*stored, done))
				}
			})
			if first += int32(len(c.Barcodes)); err != nil {
				return err
			}
		}
		return nil
	}
}
