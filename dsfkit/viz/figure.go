package viz

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// Figure is a chart for [Show] or [Figure.Save]. It is interactive where scripts
// may run, and a still picture elsewhere.
type Figure struct {
	title, caption string
	width, height  int // in CSS pixels
	content        content
	// slack is the share of that size which the figure can lose before its text must shrink too.
	slack float64
	// heading is the user's title, and asked the user's size in pixels.
	heading string
	asked   size
	// legend stands in for the caption in a saved picture.
	legend   listed[legendEntry]
	warnings listed[string]
	err      error
}

// listed holds a slice by pointer, since programs may compare figures with ==.
type listed[T any] struct{ items *[]T }

func listOf[T any](items []T) listed[T] { return listed[T]{&items} }

func (l listed[T]) all() []T {
	if l.items == nil {
		return nil
	}
	return *l.items
}

// content is what a figure shows, in its two forms.
type content interface {
	chart() object // an ECharts option, or nil if a live chart would be too heavy
	paint(canvas draw.Canvas)
	resized(from, to size) content
}

// object is part of an ECharts option.
type object = map[string]any

func noFigure(reason string) Figure { return Figure{err: errors.New(reason)} }

func (f Figure) withWarnings(warnings []string) Figure {
	f.warnings = listOf(warnings)
	return f
}

// Titled returns the figure with a title, which a saved picture has too.
func (f Figure) Titled(title string) Figure {
	f.heading = title
	return f
}

// Sized returns the figure with a width and a height in millimetres. A height of 0 keeps its shape. Text keeps its size where
// there is room for it, and otherwise shrinks with the rest.
func (f Figure) Sized(width, height float64) Figure {
	const least, most, perMillimetre = 20, 600, 96 / 25.4
	if isWithin := func(side float64) bool { return side >= least && side <= most }; !isWithin(width) || height != 0 && !isWithin(height) {
		f.err = option.Errorf("the size is %g by %g; give millimetres, from %d to %d", width, height, least, most)
	}
	f.asked = size{width * perMillimetre, height * perMillimetre}
	return f
}

// String describes the figure in words.
func (f Figure) String() string {
	if err := f.check(); err != nil {
		return err.Error()
	}
	return words.WithWarnings(cmp.Or(f.heading, f.title)+". "+f.caption, f.warnings.all())
}

func (f Figure) check() error {
	if f.err == nil && f.content == nil {
		return errors.New("the figure is empty; make it from a result with one of the functions in viz")
	}
	return f.err
}

// Save writes the figure in the format that the file's ending names, and returns
// the file's name. SVG, PDF and PNG (at 300 dots an inch) hold the picture, with a
// network's legend and any title from [Figure.Titled]; warnings go to standard error.
// HTML holds the live chart with its title, caption and warnings, and needs no other file.
func (f Figure) Save(file string) (string, error) {
	ending := endingOf(file)
	if ending == ".html" {
		return Report(file, f)
	}
	if canvasFor[ending] == nil {
		return "", fmt.Errorf("%w: %s has no known ending; use .svg, .pdf, .png or .html", dsfkit.ErrOption, file)
	}
	content, err := f.picture(ending)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, err)
	}
	if err = atomicfile.Write(file, content, 0o644); err == nil && f.warnings.all() != nil {
		fmt.Fprintln(os.Stderr, words.WithWarnings("", f.warnings.all()))
	}
	return file, err
}

func endingOf(file string) string { return strings.ToLower(filepath.Ext(file)) }
