package viz

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

// Figure is a chart for [Show] or [Figure.Save]. It is interactive where scripts
// may run, and a still picture elsewhere.
type Figure struct {
	title, caption string
	width, height  int // in CSS pixels
	content        content
	err            error
}

// content is what a figure shows, in its two forms.
type content interface {
	chart() object // an ECharts option, or nil if a live chart would be too heavy
	paint(canvas draw.Canvas)
}

// object is part of an ECharts option.
type object = map[string]any

func noFigure(reason string) Figure { return Figure{err: errors.New(reason)} }

// String describes the figure in words.
func (f Figure) String() string {
	if err := f.check(); err != nil {
		return err.Error()
	}
	return f.title + ". " + f.caption
}

func (f Figure) check() error {
	if f.err == nil && f.content == nil {
		return errors.New("the figure is empty; make it from a result with one of the functions in viz")
	}
	return f.err
}

// Save writes the figure in the format that the file's ending names, and returns
// the file's name. SVG, PDF and PNG (at 300 dots an inch) hold the picture alone.
// HTML holds the live chart with its title and caption, and needs no other file.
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
	return file, atomicfile.Write(file, content, 0o644)
}

func endingOf(file string) string { return strings.ToLower(filepath.Ext(file)) }

const reportStyle = `:root{color-scheme:light dark}body{font:15px/1.45 system-ui,sans-serif;max-width:1000px;margin:2em auto;` +
	`padding:0 1em}table{border-collapse:collapse;font-size:13px}th,td{padding:0.2em 0.7em;border-bottom:1px solid #8884}`

// Report writes what [Show] would display as one HTML file that needs no other,
// and returns its name. For a result it adds the data, P, and the record
// of its inputs.
func Report(file string, items ...any) (string, error) {
	if err := CheckReport(file); err != nil {
		return "", err
	}
	body, err := (&page{whole: true}).render(items)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, err)
	}
	return file, atomicfile.Write(file, document(table.TitleOf(file), body), 0o644)
}

// CheckReport returns the error that [Report] would give for a file's name. A file
// that is there already must be a web page, so that no data can be lost.
func CheckReport(file string) error {
	if endingOf(file) != ".html" {
		return fmt.Errorf("%w: a report is a web page, so %s must end in .html", dsfkit.ErrOption, file)
	}
	if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() {
		if content, _ := os.ReadFile(file); len(content) > 0 && !bytes.Contains(bytes.ToLower(content), []byte("<html")) {
			return fmt.Errorf("%s: this is not a web page, and would be lost; choose another name", file)
		}
	}
	return nil
}

func document(title, body string) []byte {
	return fmt.Appendf(nil, `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>%s</title><style>%s</style></head>
<body>%s</body></html>
`, html.EscapeString(title), reportStyle, body)
}
