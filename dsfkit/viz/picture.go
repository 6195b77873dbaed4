package viz

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/png"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const screenDPI, printDPI = 144, 300

// canvasFor makes the canvas for a file's ending.
var canvasFor = map[string]func(width, height vg.Length) vg.CanvasWriterTo{
	".svg": func(width, height vg.Length) vg.CanvasWriterTo { return vgsvg.New(width, height) },
	".pdf": func(width, height vg.Length) vg.CanvasWriterTo { return pdfCanvas{vgpdf.New(width, height)} },
	".png": func(width, height vg.Length) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(printDPI))}
	},
}

func (f Figure) picture(ending string) ([]byte, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	s := f.sheet(true)
	canvas := canvasFor[ending](s.size())
	s.paint(canvas)
	var content bytes.Buffer
	if _, err := canvas.WriteTo(&content); err != nil || ending != ".svg" {
		return content.Bytes(), err
	}
	// These fonts have the widths that the labels were placed for.
	const family = `style="font-family:Liberation Sans`
	return bytes.ReplaceAll(content.Bytes(), []byte(family+";"), []byte(family+",Arial,Helvetica,sans-serif;")), nil
}

// preview returns the PNG that stands in a notebook.
func (s sheet) preview() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(screenDPI))
	s.paint(canvas)
	var content bytes.Buffer
	err := png.Encode(&content, withPalette(canvas.Image()))
	return content.Bytes(), err
}

// withPalette keeps the commonest shades, which makes a chart's file a third the size.
func withPalette(picture image.Image) image.Image {
	source, ok := picture.(*image.RGBA)
	if !ok {
		return picture
	}
	shadeOf := func(pixel []byte) int { return int(pixel[0]>>3)<<10 | int(pixel[1]>>3)<<5 | int(pixel[2]>>3) }
	counts, examples := make([]int, 1<<15), map[int]color.RGBA{}
	for pixel := range slices.Chunk(source.Pix, 4) {
		shade := shadeOf(pixel)
		counts[shade]++
		if counts[shade] == 1 {
			examples[shade] = color.RGBA{pixel[0], pixel[1], pixel[2], 0xff}
		}
	}
	shades := slices.SortedFunc(maps.Keys(examples), func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
	reduced, nearest := image.NewPaletted(source.Rect, nil), make([]uint8, len(counts))
	for _, shade := range shades {
		if len(reduced.Palette) < 256 {
			reduced.Palette = append(reduced.Palette, examples[shade])
		}
		nearest[shade] = uint8(reduced.Palette.Index(examples[shade]))
	}
	for k := range reduced.Pix {
		reduced.Pix[k] = nearest[shadeOf(source.Pix[4*k:])]
	}
	return reduced
}
