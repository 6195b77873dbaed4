package viz

import (
	"image"
	"image/color"
	"image/draw"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas mends what vgpdf draws otherwise than the other canvases do.
type pdfCanvas struct{ *vgpdf.Canvas }

// straightColour is not multiplied by its opacity, which vgpdf applies by itself.
type straightColour color.NRGBA64

func (c straightColour) RGBA() (r, g, b, a uint32) {
	return uint32(c.R), uint32(c.G), uint32(c.B), uint32(c.A)
}

func (c pdfCanvas) SetColor(colour color.Color) {
	if colour != nil {
		colour = straightColour(color.NRGBA64Model.Convert(colour).(color.NRGBA64))
	}
	c.Canvas.SetColor(colour)
}

// DrawImage turns a picture over, since vgpdf draws it upside down.
func (c pdfCanvas) DrawImage(area vg.Rectangle, picture image.Image) {
	bounds := picture.Bounds()
	turned := image.NewRGBA(bounds)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		row := image.Rect(bounds.Min.X, y, bounds.Max.X, y+1)
		draw.Draw(turned, row, picture, image.Pt(bounds.Min.X, bounds.Min.Y+bounds.Max.Y-1-y), draw.Src)
	}
	c.Canvas.DrawImage(area, turned)
}

// FillString draws letters as shapes, since vgpdf's fonts stop at Windows-1252, without δ.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	const em = 1024
	var buffer sfnt.Buffer
	var path vg.Path
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / 64 / em))
	}
	for _, letter := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, letter) // 0 is the box for a letter that the font lacks
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		for _, segment := range segments {
			switch to := point(segment.Args[0]); segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
			case sfnt.SegmentOpLineTo:
				path.Line(to)
			case sfnt.SegmentOpQuadTo:
				quadTo(&path, to, point(segment.Args[1]))
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(to, point(segment.Args[1]), point(segment.Args[2]))
			}
		}
		at.X += face.Width(string(letter))
	}
	if path != nil {
		c.Fill(path)
	}
}

// quadTo adds a quadratic curve as a cubic one, since vgpdf draws the former out of shape.
func quadTo(path *vg.Path, control, end vg.Point) {
	start := (*path)[len(*path)-1].Pos
	path.CubeTo(start.Add(control.Scale(2)).Scale(1.0/3), end.Add(control.Scale(2)).Scale(1.0/3), end)
}
