package viz

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"image/color"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// These colours of Okabe and Ito stay apart in the common kinds of colour blindness.
var (
	blue      = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	vermilion = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	green     = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	purple    = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	orange    = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	sky       = color.RGBA{0x56, 0xb4, 0xe9, 0xff}
	grey      = color.RGBA{0x88, 0x88, 0x88, 0xff}
	ink       = color.RGBA{0x33, 0x33, 0x33, 0xff}
	paleGrey  = color.RGBA{0xe6, 0xe6, 0xe6, 0xff}
)

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// pixels converts CSS pixels, in which both forms of a figure are designed.
func pixels(n float64) vg.Length { return vg.Length(n) * vg.Inch / 96 }

func sans(size float64) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: pixels(size)}
}

// Figure is a chart for [Show]. It is interactive where the notebook may run
// scripts, and a still picture elsewhere.
type Figure struct {
	title, caption string
	width, height  int // in CSS pixels
	content        content
	err            error
}

// Figures is several figures that [Show] sets side by side.
type Figures []Figure

// String describes the figures in words, one to a line.
func (f Figures) String() string {
	lines := make([]string, len(f))
	for k, figure := range f {
		lines[k] = figure.String()
	}
	return strings.Join(lines, "\n")
}

// content is what a figure shows, in its two forms.
type content interface {
	chart() map[string]any // an ECharts option, or nil if a live chart would be too heavy
	paint(canvas draw.Canvas)
}

// String describes the figure in words.
func (f Figure) String() string {
	if f.err != nil {
		return f.err.Error()
	}
	return f.title + ". " + f.caption
}

// drawing is a figure ready for the page.
type drawing struct {
	Title, Caption, Option string
	Width                  int
	Picture                template.URL
}

func (f Figure) draw() (drawing, error) {
	if f.content == nil {
		return drawing{}, errors.Join(errors.New("the figure is empty; make it from a result with one of the functions in viz"), f.err)
	}
	// go-echarts' own renderer escapes nothing and hides errors, so only its option is used.
	var option []byte
	if chart := f.content.chart(); chart != nil {
		chart["animation"], chart["backgroundColor"] = false, "#fff"
		var err error
		if option, err = json.Marshal(chart); err != nil {
			return drawing{}, fmt.Errorf("cannot draw %q: %w", f.title, err)
		}
	}
	canvas := vgimg.NewWith(vgimg.UseWH(pixels(float64(f.width)), pixels(float64(f.height))), vgimg.UseDPI(144))
	f.content.paint(draw.New(canvas))
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&png); err != nil {
		return drawing{}, fmt.Errorf("cannot draw %q: %w", f.title, err)
	}
	picture := template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(png.Bytes()))
	return drawing{Title: f.title, Caption: f.caption, Option: string(option), Width: f.width, Picture: picture}, nil
}
