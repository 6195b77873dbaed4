package viz

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Bode draws the gain and the phase of each link of a network from frequency or
// step responses, for up to the 12 strongest. If truth is not nil, its links
// are drawn too, those that were missed included.
func Bode(network *dsfkit.Network, truth *dsfkit.System) Figure {
	const mostLinks = 12
	if network == nil || len(network.Omega) < 2 || !slices.IsSorted(network.Omega) || network.Omega[1] <= 0 ||
		slices.ContainsFunc(network.Effects, func(e dsfkit.Effect) bool { return len(e.Q) != len(network.Omega) }) {
		return noFigure("a Bode plot needs a network from responses at several frequencies, or from step responses")
	}
	x, fine := frequencyAxis(network.Omega)
	exact := &dsfkit.Network{}
	caption := "Dots are the reconstruction."
	if truth != nil {
		caption += " The line is the truth."
		var err error
		if exact, err = truth.DampedNetwork(network.Damping, fine...); err != nil {
			return Figure{err: err}
		}
	}
	links := bodeLinks(network, exact)
	if network.Damping > 0 {
		caption += fmt.Sprintf(" Q is at s = %.3g + iω.", network.Damping)
	}
	if len(links) > mostLinks {
		caption += fmt.Sprintf(" Shown are the strongest %d of %d links.", mostLinks, len(links))
		links = links[:mostLinks]
	}
	if links == nil {
		return noFigure("the network has no links to draw")
	}
	const columns, width, gainHeight, phaseHeight = 3, 310, 150, 140
	s := &stage{}
	for k, link := range links {
		gain, phase := link.plots(x, network.Omega, fine)
		gain.title = shortLink(link.Link)
		if link.found == nil {
			gain.title += " (missed)"
		} else if link.exact == nil && truth != nil {
			gain.title += " (false)"
		}
		gain.x.label, gain.y.mostTicks, phase.y.mostTicks = "", 4, 4
		left, top := k%columns*width, k/columns*(gainHeight+phaseHeight)
		s.panels = append(s.panels, panel{left, top, gain.figure("", "", width, gainHeight)},
			panel{left, top + gainHeight, phase.figure("", "", width, phaseHeight)})
	}
	return s.figure("Bode plots of the links", caption)
}

// frequencyAxis is logarithmic unless the grid is short, and then shows ω = 0 too.
func frequencyAxis(omega []float64) (x axis, fine []float64) {
	lowest, highest := cmp.Or(omega[0], omega[1]), omega[len(omega)-1]
	x = fitted("frequency ω", highest > 20*lowest).spanning(omega...)
	x.mostTicks = 4
	x = x.rounded()
	if x.log {
		return x, floats.LogSpan(make([]float64, 80), x.min, x.max)
	}
	return x, floats.Span(make([]float64, 80), max(x.min, x.max/1e3), x.max)
}

type bodeLink struct {
	dsfkit.Link
	found, exact dsfkit.Spectrum
}

func bodeLinks(network, exact *dsfkit.Network) (links []bodeLink) {
	links = list.Map(network.Effects, func(e dsfkit.Effect) bodeLink { return bodeLink{Link: linkOf(e), found: e.Q} })
	for _, e := range exact.Effects {
		if k := slices.IndexFunc(links, func(other bodeLink) bool { return other.Link == linkOf(e) }); k >= 0 {
			links[k].exact = e.Q
		} else {
			links = append(links, bodeLink{Link: linkOf(e), exact: e.Q})
		}
	}
	slices.SortStableFunc(links, func(a, b bodeLink) int {
		return cmp.Compare(max(b.found.Peak(), b.exact.Peak()), max(a.found.Peak(), a.exact.Peak()))
	})
	return links
}

func (l bodeLink) plots(x axis, omega, fine []float64) (gain, phase *xyPlot) {
	gain, phase = &xyPlot{x: x, y: fitted("|Q|", true)}, &xyPlot{x: x, y: fitted("phase, °", false)}
	add := func(style series, grid []float64, q dsfkit.Spectrum, near func(omega, previous float64) float64) []point {
		gains, phases, degrees := style, style, 0.0
		for f, z := range q {
			raw := cmplx.Phase(z) * 180 / math.Pi
			degrees = raw + 360*math.Round((near(grid[f], degrees)-raw)/360)
			if size := cmplx.Abs(z); (grid[f] > 0 || !x.log) && size > 0 {
				gains.points = append(gains.points, point{grid[f], size, fmt.Sprintf("%s: |Q| = %.3g at ω = %.3g", style.name, size, grid[f])})
				phases.points = append(phases.points, point{grid[f], degrees, fmt.Sprintf("%s: %.0f° at ω = %.3g", style.name, degrees, grid[f])})
				gain.y, phase.y = gain.y.spanning(max(size, q.Peak()/100)), phase.y.spanning(degrees-10, degrees+10)
			}
		}
		gains.name, phases.name = "", ""
		gain.series, phase.series = append(gain.series, gains), append(phase.series, phases)
		return phases.points
	}
	// Phases are unwrapped along the truth, and the estimate takes the turn nearest to it.
	following := func(_, previous float64) float64 { return cmp.Or(previous, 45) }
	if line := add(series{name: "true", colour: blue, width: 2}, fine, l.exact, following); line != nil {
		following = func(omega, _ float64) float64 {
			k, _ := slices.BinarySearchFunc(line, omega, func(at point, omega float64) int { return cmp.Compare(at.x, omega) })
			return line[min(k, len(line)-1)].y
		}
	}
	add(series{name: "found", colour: vermilion, dot: 7}, omega, l.found, following)
	return gain, phase
}
