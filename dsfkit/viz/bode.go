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

// Bode draws the gain and the phase of each link of a network from time courses or frequency responses, for up to the 12
// strongest: the fitted transfer function with its 95% band, and the points that were measured. If truth is not nil, its
// links are drawn too, those that were missed included.
func Bode(network *dsfkit.Network, truth *dsfkit.System) Figure {
	const mostLinks = 12
	links, fine := bodeLinks(network)
	if fine == nil {
		return noFigure("a Bode plot needs a network from responses at several frequencies, or from time courses")
	}
	caption := "Dots are measured."
	if network.Dynamics != nil {
		caption = "The green line is the fitted link, with its 95% band. Dots are measured."
	}
	if network.Damping > 0 {
		caption += fmt.Sprintf(" They are Q at s = %.3g + iω, drawn at |s|", network.Damping)
		caption += map[bool]string{true: " with their ratio to the fit.", false: "."}[network.Dynamics != nil]
	}
	if truth != nil {
		exact, err := truth.Network(fine...)
		if err != nil {
			return Figure{err: err}
		}
		links, caption = withTruth(links, exact), caption+" The dashed line is the truth."
	}
	slices.SortStableFunc(links, func(a, b bodeLink) int { return cmp.Compare(b.peak(), a.peak()) })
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
		gain, phase := link.plots(fine)
		gain.title = shortLink(link.Link)
		if link.measured == nil {
			gain.title += " (missed)"
		} else if link.exact == nil && truth != nil {
			gain.title += " (false)"
		}
		gain.x.label, gain.y.mostTicks, phase.y.mostTicks = "", 4, 4
		left, top := k%columns*width, k/columns*(gainHeight+phaseHeight)
		s.panels = append(s.panels, panel{left, top, gain.figure("", "", width, gainHeight)},
			panel{left, top + gainHeight, phase.figure("", "", width, phaseHeight)})
	}
	return s.figure("Bode plots of the links", caption).withWarnings(network.Warnings)
}

// bodeLink has fitted, errors and exact on the fine grid, and measured at its own frequencies.
type bodeLink struct {
	dsfkit.Link
	fitted, exact, measured dsfkit.Spectrum
	errors, omega           []float64
}

func (l bodeLink) peak() float64 { return max(l.fitted.Peak(), l.exact.Peak(), l.measured.Peak()) }

// bodeLinks also returns the fine grid, which is nil if there is nothing to draw.
func bodeLinks(network *dsfkit.Network) (links []bodeLink, fine []float64) {
	if network == nil || slices.ContainsFunc(network.Effects, func(e dsfkit.Effect) bool { return len(e.Q) != len(network.Omega) }) {
		return nil, nil
	}
	points := list.Map(network.Omega, func(omega float64) complex128 { return complex(network.Damping, omega) })
	shown := list.Indices(len(points), func(f int) bool { return cmplx.Abs(points[f]) > 0 })
	sizes, transfers := list.Map(list.Pick(points, shown), cmplx.Abs), transfersOf(network)
	switch {
	case transfers != nil:
		fine = network.Dynamics.Omega
	case len(points) > 1 && sizes != nil:
		fine = floats.LogSpan(make([]float64, 40), slices.Min(sizes)/2, 2*slices.Max(sizes))
	}
	for k, e := range network.Effects {
		link := bodeLink{Link: linkOf(e), measured: list.Pick(e.Q, shown), omega: sizes}
		if transfers != nil {
			link.fitted = list.Map(fine, func(omega float64) complex128 { return transfers[k].At(complex(0, omega)) })
			link.errors = transfers[k].Errors
			for n, f := range shown {
				link.measured[n] *= transfers[k].At(complex(0, sizes[n])) / transfers[k].At(points[f])
			}
		}
		links = append(links, link)
	}
	return links, fine
}

// transfersOf returns those of a network's links, or nil unless each has one.
func transfersOf(network *dsfkit.Network) []dsfkit.Transfer {
	d := network.Dynamics
	if d == nil || len(d.Links) != len(network.Effects) || len(d.Omega) == 0 ||
		slices.ContainsFunc(d.Links, func(t dsfkit.Transfer) bool { return len(t.Errors) != len(d.Omega) }) {
		return nil
	}
	return d.Links
}

func withTruth(links []bodeLink, exact *dsfkit.Network) []bodeLink {
	for _, e := range exact.Effects {
		if k := slices.IndexFunc(links, func(other bodeLink) bool { return other.Link == linkOf(e) }); k >= 0 {
			links[k].exact = e.Q
		} else {
			links = append(links, bodeLink{Link: linkOf(e), exact: e.Q})
		}
	}
	return links
}

func (l bodeLink) plots(fine []float64) (gain, phase *xyPlot) {
	x := fitted("frequency ω", true).spanning(fine...)
	x.mostTicks = 4
	gain, phase = &xyPlot{x: x, y: fitted("|Q|", true)}, &xyPlot{x: x, y: fitted("phase, °", false)}
	// Phases are unwrapped along the first curve, and the others take the turn nearest to it.
	var guide []point
	add := func(name string, style series, grid []float64, q dsfkit.Spectrum) (sizes, phases []point) {
		degrees := 45.0
		for f, z := range q {
			if k, _ := slices.BinarySearchFunc(guide, grid[f], func(at point, x float64) int { return cmp.Compare(at.x, x) }); guide != nil {
				degrees = guide[min(k, len(guide)-1)].y
			}
			size, raw := cmplx.Abs(z), cmplx.Phase(z)*180/math.Pi
			if !(size > 0) || math.IsInf(size, 0) {
				continue
			}
			degrees = raw + 360*math.Round((degrees-raw)/360)
			sizes = append(sizes, point{grid[f], size, fmt.Sprintf("%s: |Q| = %.3g at ω = %.3g", name, size, grid[f])})
			phases = append(phases, point{grid[f], degrees, fmt.Sprintf("%s: %.0f° at ω = %.3g", name, degrees, grid[f])})
			gain.y, phase.y = gain.y.spanning(max(size, l.peak()/100)), phase.y.spanning(degrees-10, degrees+10)
		}
		if guide == nil {
			guide = phases
		}
		gain.series, phase.series = append(gain.series, style.through(sizes)), append(phase.series, style.through(phases))
		return sizes, phases
	}
	if sizes, phases := add("fitted", series{colour: green, width: 2}, fine, l.fitted); len(sizes) == len(l.errors) && sizes != nil {
		gainBand, phaseBand := bodeBands(sizes, phases, l.errors)
		gain.series, phase.series = append(gain.series, gainBand), append(phase.series, phaseBand)
	}
	add("true", series{colour: ink, width: 1.2, dashes: []float64{5, 4}}, fine, l.exact)
	add("measured", series{colour: purple, dot: 7}, l.omega, l.measured)
	return gain, phase
}

func (s series) through(points []point) series {
	s.points = points
	return s
}

// bodeBands holds the disc of about two standard errors round each value.
func bodeBands(sizes, phases []point, errors []float64) (gain, phase series) {
	var edges [4][]point
	for f, at := range sizes {
		radius := 1.96 * errors[f]
		turn := math.Asin(min(radius/at.y, 1)) * 180 / math.Pi
		for k, y := range []float64{max(at.y-radius, at.y/100), at.y + radius, phases[f].y - turn, phases[f].y + turn} {
			edges[k] = append(edges[k], point{x: at.x, y: y})
		}
	}
	return band(green, edges[0], edges[1]), band(green, edges[2], edges[3])
}
