package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// source is what one file holds: tables, or else arrays.
type source struct {
	file   string
	frames []*table.Frame
	arrays []*arrayfile.Array
}

// withFile opens a file, lists it among the inputs, and closes it after use.
func withFile[T any](r *Reader, name string, use func(*formats.File) (T, error)) (none T, err error) {
	file, err := formats.Open(r.FS, name)
	if err != nil {
		return none, err
	}
	defer file.Close()
	r.noteInput(file)
	return use(file)
}

func (r *Reader) noteInput(file *formats.File) {
	if r.Opened != nil {
		r.Opened(file.Name, file.SHA256)
	}
	if input := (experiment.Input{File: file.Name, SHA256: file.SHA256}); !slices.Contains(r.Inputs, input) {
		r.Inputs = append(r.Inputs, input)
	}
}

// Saved returns the content of a file that a result was saved in, unpacked.
func (r *Reader) Saved(name string) ([]byte, error) {
	file, err := formats.OpenSaved(r.FS, name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r.noteInput(file)
	return file.Bytes()
}

func (r *Reader) openAll(files []string) ([]source, error) {
	return list.Try(files, func(file string) (source, error) { return r.open(file, r.Sheets) })
}

func (r *Reader) open(name string, sheets []string) (source, error) {
	return withFile(r, name, func(file *formats.File) (source, error) { return r.parse(file, sheets) })
}

func (r *Reader) parse(file *formats.File, sheets []string) (source, error) {
	grids, arrays, err := file.Parse(sheets, r.checkNodeCount)
	s := source{file: file.Name, arrays: arrays}
	if err != nil {
		return s, err
	}
	var skipped []string
	for k, grid := range grids {
		switch frame, err := r.frameOf(grid); {
		case err == nil:
			s.frames = append(s.frames, frame)
		case errors.Is(err, table.ErrNoNumbers) && (s.frames != nil || k+1 < len(grids)):
			skipped = append(skipped, grid.Title)
			r.Notes = append(r.Notes, grid.Notes...)
		default:
			return s, err
		}
	}
	if skipped != nil {
		r.Notef("%s: sheets without numbers left out: %s.", s.file, phrase.List(skipped))
	}
	return s, nil
}

// checkNodeCount refuses too many perturbed nodes by a table's labels, before its cells take their memory.
func (s settings) checkNodeCount(top, left []string) error {
	if len(top) == 0 || len(left) == 0 || s.Perturbs != nil || s.Design != "" || s.Samples != "" {
		return nil
	}
	_, topIsNumber := table.Number(top[len(top)/2])
	_, leftIsNumber := table.Number(left[len(left)/2])
	nodes := min(len(top)-oneIf(!leftIsNumber), len(left)+oneIf(topIsNumber))
	if !topIsNumber && !leftIsNumber {
		nodes = min(nodes, max(s.mentions(top, left), s.mentions(left, top)))
	}
	return limit.CheckResponses(nodes, 1)
}

func (r *Reader) frameOf(grid *table.Grid) (*table.Frame, error) {
	return grid.Frame(table.Settings{Decimal: r.Decimal, Ignore: r.Ignore})
}

// takeAccount takes over what reading a frame left out or doubted.
func (r *Reader) takeAccount(frame *table.Frame) {
	r.Notes, r.Warnings = append(r.Notes, frame.Notes...), append(r.Warnings, frame.Warnings...)
}

// readSideTables reads the control and the design that the options name.
func (r *Reader) readSideTables() (err error) {
	if r.Control != "" {
		r.control, err = r.readTable(r.Control)
	}
	if r.Design != "" && err == nil {
		r.design, err = r.readTable(r.Design)
	}
	return err
}

// readGrid reads a file of one table of text. what says what it should hold.
func (r *Reader) readGrid(file, what string) (*table.Grid, error) {
	grids, err := withFile(r, file, func(opened *formats.File) ([]*table.Grid, error) {
		grids, _, err := opened.Parse(nil, nil)
		return grids, err
	})
	grids = list.Filter(grids, func(g *table.Grid) bool { return g != nil && len(g.Rows) > 0 })
	if err != nil || len(grids) != 1 {
		return nil, cmp.Or(err, fmt.Errorf("%s: it holds %s; save one with %s", file, phrase.Count(len(grids), "table"), what))
	}
	r.Warnings = append(r.Warnings, grids[0].Warnings...)
	return grids[0], nil
}

// readNames reads the names of nodes that their table does not label.
func (r *Reader) readNames() error {
	if r.Names == "" {
		return nil
	}
	grid, err := r.readGrid(r.Names, "a name on each line")
	if err != nil {
		return err
	}
	if r.names = grid.Rows[0].Cells(); len(grid.Rows) > 1 {
		r.names = list.Map(grid.Rows, func(row table.Row) string { return strings.TrimSpace(strings.Join(row.Cells(), " ")) })
	}
	return nil
}

func (s settings) errNames(file string, nodes int) error {
	return fmt.Errorf("%s: it has %s, and %s has %s; give one for each, with no header",
		s.Names, phrase.Count(len(s.names), "name"), file, phrase.Count(nodes, "node"))
}

// readTable reads a file of one plain table or matrix.
func (r *Reader) readTable(file string) (*table.Table, error) {
	s, err := r.open(file, nil)
	if err != nil {
		return nil, err
	}
	tables, err := r.plainTables(s)
	if err != nil || len(tables) != 1 {
		return nil, cmp.Or(err, fmt.Errorf("%s: it holds %d tables, and one is needed here; save that one alone", file, len(tables)))
	}
	return tables[0], nil
}

func (r *Reader) plainTables(s source) ([]*table.Table, error) {
	for _, frame := range s.frames {
		r.takeAccount(frame)
	}
	if s.frames != nil {
		return list.Try(s.frames, (*table.Frame).Plain)
	}
	numbers := list.Filter(s.arrays, func(a *arrayfile.Array) bool { return a.Text == nil })
	return list.Try(numbers, func(a *arrayfile.Array) (*table.Table, error) { return arrayTable(s.file, a) })
}

// ReadGrid replaces the frequencies and their weights by those in the files that the options name.
// Where there are no weights it takes the default ones.
func (r *Reader) ReadGrid(e *experiment.Experiment) (err error) {
	if r.Omega != "" {
		if e.Omega, err = r.readList(r.Omega); err != nil {
			return err
		}
	}
	if r.Weights != "" {
		e.Weights, err = r.readList(r.Weights)
		e.Notef("The frequencies have the weights in %s.", r.Weights)
	} else if e.Weights == nil {
		e.Weights = experiment.TrapezoidWeights(e.Omega)
	}
	return err
}

// readList reads one row or column of real numbers.
func (r *Reader) readList(file string) ([]float64, error) {
	t, err := r.readTable(file)
	if err != nil {
		return nil, err
	}
	r.Files = append(r.Files, file)
	numbers := slices.Concat(t.Values...)
	if len(t.Values) > 1 && len(t.Values[0]) > 1 || floats.HasNaN(numbers) {
		return nil, fmt.Errorf("%s: this is not a list; save one row or one column of real numbers, one per frequency", file)
	}
	return numbers, nil
}
