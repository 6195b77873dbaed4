package viz

import (
	"encoding/json"
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/internal/support/list"
)

const sliderRoom = 50 // below the panels, for the slider and its heading

// stage is several charts in one figure, with perhaps a slider that changes them
// together. The slider is in the chart, since a notebook's own needs a live kernel.
type stage struct {
	panels []panel
	frames []frame
	start  int // the frame that the panels hold, and the picture shows
}

type panel struct {
	x, y int
	Figure
}

// frame is one position of the slider.
type frame struct {
	Heading string `json:"heading"`
	// Updates is merged into the options of the panels, in their order.
	Updates []object `json:"updates,omitempty"`
	// X, if set, moves each plot's cursor there, and lets a click on a plot pick this frame.
	X *int `json:"x,omitempty"`
	// Links lists the runs of a network's links to draw, each as its start and end.
	Links [][2]int `json:"links,omitzero"`
}

// tiled sets figures of one size in rows.
func tiled(columns int, figures ...Figure) *stage {
	s := &stage{}
	for k, f := range figures {
		s.panels = append(s.panels, panel{k % columns * f.width, k / columns * f.height, f})
	}
	return s
}

func (s *stage) size() (width, height int) {
	for _, p := range s.panels {
		width, height = max(width, p.x+p.width), max(height, p.y+p.height)
	}
	if s.frames != nil {
		height += sliderRoom
	}
	return width, height
}

func (s *stage) figure(title, caption string) Figure {
	width, height := s.size()
	f := Figure{title: title, caption: caption, width: width, height: height, slack: 0.15, content: s}
	for _, p := range s.panels {
		f.slack = min(f.slack, p.slack)
	}
	return f
}

func (s *stage) resized(from, to size) content {
	if s.frames != nil {
		from.height, to.height = from.height-sliderRoom, to.height-sliderRoom
	}
	across := func(x int) int { return int(float64(x) * to.width / from.width) }
	down := func(y int) int { return int(float64(y) * to.height / from.height) }
	return &stage{list.Map(s.panels, func(p panel) panel {
		width, height := across(p.width), down(p.height)
		p.content = p.content.resized(size{float64(p.width), float64(p.height)}, size{float64(width), float64(height)})
		p.x, p.y, p.width, p.height = across(p.x), down(p.y), width, height
		return p
	}), s.frames, s.start}
}

func (s *stage) chart() object {
	var panels []object
	for _, p := range s.panels {
		option := p.content.chart()
		if option == nil {
			return nil
		}
		option["animation"] = false
		_, isUsers := p.content.(usersChart)
		panels = append(panels, object{"x": p.x, "y": p.y, "width": p.width, "height": p.height, "option": option, "isUsers": isUsers})
	}
	width, height := s.size()
	return object{"width": width, "height": height, "panels": panels, "frames": s.frames, "start": s.start}
}

func (s *stage) paint(canvas draw.Canvas) {
	for _, p := range s.panels {
		area := vg.Rectangle{Min: place(canvas, float64(p.x), float64(p.y+p.height)), Max: place(canvas, float64(p.x+p.width), float64(p.y))}
		p.content.paint(draw.Canvas{Canvas: canvas.Canvas, Rectangle: area})
	}
	if width, height := s.size(); s.frames != nil {
		write(canvas, s.frames[s.start].Heading, 13, 0.5, float64(width)/2, float64(height-sliderRoom/2))
	}
}

// live returns what charts.js needs to draw the figure, or "" if it has only a picture.
// go-echarts' own renderer escapes nothing and hides errors, so only its options are used.
func (f Figure) live() (string, error) {
	s, ok := f.content.(*stage)
	if !ok {
		s = tiled(1, f)
	}
	chart := s.chart()
	if chart == nil {
		return "", nil
	}
	text, err := json.Marshal(chart)
	if err != nil {
		return "", fmt.Errorf("cannot draw %q: %w", f.title, err)
	}
	return string(text), nil
}
