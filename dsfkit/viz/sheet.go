package viz

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// size is in CSS pixels.
type size struct{ width, height float64 }

const headingSize = 15

// sheet is a figure at the size that was asked for, with the title and the legend of a saved picture.
type sheet struct {
	Figure
	// scale shrinks the whole of a figure that cannot be laid out so small.
	scale float64
	// whole is the size with the title and the legend, before scale.
	whole size
}

func (f Figure) sheet(isSaved bool) sheet {
	if !isSaved {
		f.heading, f.legend = "", listed[legendEntry]{}
	}
	natural := size{float64(f.width), float64(f.height)}
	if f.asked.width == 0 {
		return sheet{f, 1, size{natural.width, natural.height + f.trim(natural.width)}}
	}
	least := size{(1 - f.slack) * natural.width, (1 - f.slack) * natural.height}
	scale := min(1, f.asked.width/least.width)
	if f.asked.height > 0 {
		scale = min(scale, f.asked.height/(least.height+f.trim(f.asked.width/scale)))
	}
	width := f.asked.width / scale
	whole := size{width, cmp.Or(f.asked.height/scale, width*natural.height/natural.width+f.trim(width))}
	inner := size{math.Round(width), math.Round(whole.height - f.trim(width))}
	f.content, f.width, f.height = f.content.resized(natural, inner), int(inner.width), int(inner.height)
	return sheet{f, scale, whole}
}

func (f Figure) headingRoom() float64 {
	if f.heading == "" {
		return 0
	}
	return 2 * headingSize
}

// trim is the height of the title and the legend.
func (f Figure) trim(width float64) float64 {
	return f.headingRoom() + legendHeight(f.legend.all(), width)
}

func (s sheet) size() (width, height vg.Length) {
	return pixels(s.scale * s.whole.width), pixels(s.scale * s.whole.height)
}

// paint is on white, so that the figure is readable on a dark page too.
func (s sheet) paint(target vg.Canvas) {
	if s.scale != 1 {
		target.Scale(s.scale, s.scale)
	}
	page := draw.NewCanvas(target, pixels(s.whole.width), pixels(s.whole.height))
	page.FillPolygon(color.White, outline(page, 0, 0, s.whole.width, s.whole.height))
	if s.heading != "" {
		fitting := headingSize * min(1, (s.whole.width-8)/textWidth(s.heading, headingSize))
		write(page, s.heading, fitting, 0.5, s.whole.width/2, headingSize)
	}
	legend := legendHeight(s.legend.all(), s.whole.width)
	s.content.paint(draw.Crop(page, 0, 0, pixels(legend), -pixels(s.headingRoom())))
	paintLegend(draw.Crop(page, 0, 0, 0, pixels(legend-s.whole.height)), s.legend.all(), s.whole.width)
}
