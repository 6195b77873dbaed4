package viz

import (
	"errors"

	"gonum.org/v1/plot/vg/draw"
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
	chart() map[string]any // an ECharts option, or nil if a live chart would be too heavy
	paint(canvas draw.Canvas)
}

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
