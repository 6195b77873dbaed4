package viz

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/dsfkit"
)

// These colours of Okabe and Ito stay apart in the common kinds of colour blindness.
// In the figures of a result, blue and vermilion show a sign and nothing else.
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
	white     = color.RGBA{0xff, 0xff, 0xff, 0xff}
)

// mix goes a share of the way from one colour to another.
func mix(from, to color.RGBA, share float64) color.RGBA {
	between := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return color.RGBA{between(from.R, to.R), between(from.G, to.G), between(from.B, to.B), 0xff}
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// pixels converts CSS pixels, in which both forms of a figure are designed.
func pixels(n float64) vg.Length { return vg.Length(n) * vg.Inch / 96 }

func sans(size float64) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: pixels(size)}
}

func textStyle(colour color.Color, size, left, turn float64) text.Style {
	return text.Style{
		Color: colour, Font: sans(size), Rotation: -turn,
		XAlign: text.XAlignment(-left), YAlign: draw.YCenter, Handler: plot.DefaultTextHandler,
	}
}

func textWidth(words string, size float64) float64 {
	return textStyle(ink, size, 0, 0).Width(words).Dots(96)
}

// place turns pixels from a canvas's top left corner into a point on it.
func place(canvas draw.Canvas, x, y float64) vg.Point {
	return vg.Point{X: canvas.Min.X + pixels(x), Y: canvas.Max.Y - pixels(y)}
}

// write puts words at a place, with the share left of their width before it.
func write(canvas draw.Canvas, words string, size, left, x, y float64) {
	canvas.FillText(textStyle(ink, size, left, 0), place(canvas, x, y), words)
}

// outline returns a rectangle's corners, and the first again.
func outline(canvas draw.Canvas, x, y, width, height float64) []vg.Point {
	return []vg.Point{place(canvas, x, y), place(canvas, x+width, y),
		place(canvas, x+width, y+height), place(canvas, x, y+height), place(canvas, x, y)}
}

// shortName cuts a name to fit a label. Tooltips have the whole of it.
func shortName(name string) string {
	const longest = 13
	if letters := []rune(name); len(letters) > longest {
		return string(letters[:longest-1]) + "…"
	}
	return name
}

func shortLink(link dsfkit.Link) string { return shortName(link.From) + " → " + shortName(link.To) }

// widestName is that of names as labels show them, in pixels.
func widestName(names []string, size float64) (widest float64) {
	for _, name := range names {
		widest = max(widest, textWidth(shortName(name), size))
	}
	return widest
}
