package dynamics

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/search"
	systems "github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// The reasons why a network may get no dynamics.
var (
	ErrTooLarge = errors.New("the network has too many links for that")
	ErrNoFit    = errors.New("no model of low order could be fitted")
)

// Options steer Fit. FeedbackNoise says that the errors of frequency responses are the paper's, and not additive.
type Options struct {
	FeedbackNoise bool
	Threads       int
}

// IsDynamic reports whether responses have any dynamics to fit.
func IsDynamic(g *responses.G) bool { return g.Records != nil || len(g.Omega) > 1 }

// Fit returns the transfer functions of a network that was found from g.
func Fit(ctx context.Context, g *responses.G, network *systems.Network, o Options) (*Dynamics, error) {
	const mostWork = 3e10 // products of derivatives in one pass
	links, err := g.Structure(network.Links)
	if err != nil {
		return nil, err
	}
	f, band, err := newFitter(g, network, o)
	if err != nil {
		return nil, err
	}
	if size := float64(len(links) + 2*len(g.Nodes)); size*size*float64(f.count()) > mostWork || 2*size > float64(f.count()) {
		return nil, ErrTooLarge
	}
	x, near, err := f.fitFrom(ctx, network, links)
	if err != nil {
		return nil, err
	}
	return f.describe(x, near, links, band)
}

// fitFrom keeps the model of a short record plain, unless a richer one explains all but the noise, or far more.
// With so little to go by, further freedom would otherwise fit what no linear model can, and spoil the gains.
func (f *fitter) fitFrom(ctx context.Context, network *systems.Network, links []search.Link) (fit, *neighbourhood, error) {
	const farMore = 6
	if !f.isShort {
		return f.fitAfresh(ctx, network, links)
	}
	r := f.objective.(*records)
	f.isPlain, r.Setting = true, Setting{start: fromZero}
	x, near, err := f.fitAfresh(ctx, network, links)
	if err != nil || r.isUncorrelated() {
		return x, near, err
	}
	plain, noise := *f, r.noise()
	setting := r.Setting
	f.isPlain, r.Setting = false, Setting{}
	if richer, around, err := f.fitAfresh(ctx, network, links); err == nil && (r.isUncorrelated() || farMore*r.noise() < noise) {
		return richer, around, nil
	}
	*f, r.Setting = plain, setting
	x.reweigh()
	return x, near, ctx.Err()
}

func (f *fitter) fitAfresh(ctx context.Context, network *systems.Network, links []search.Link) (fit, *neighbourhood, error) {
	x := f.descend(ctx, f.start(ctx, network, links), true)
	if math.IsInf(f.misfit(x), 1) {
		return x, nil, cmp.Or(ctx.Err(), ErrNoFit)
	}
	f.typical = x.typicalRate()
	x, near := f.refine(ctx, x)
	return x, near, ctx.Err()
}

// refine chooses twice, since what a poor model leaves unexplained hides the finer points.
func (f *fitter) refine(ctx context.Context, x fit) (fit, *neighbourhood) {
	x, near := f.chooseOrder(ctx, f.chooseSetting(ctx, x))
	if again := f.chooseSetting(ctx, x); again.evaluation != x.evaluation {
		return f.chooseOrder(ctx, again)
	}
	return x, near
}

// newRecordFitter also returns the range of frequencies to draw.
func newRecordFitter(all []experiment.Record, isShort bool, threads int) (*fitter, [2]float64) {
	duration, interval, samples, total := experiment.LongestDuration(all), experiment.Interval(all), 0.0, 0.0
	for _, r := range all {
		samples, total = samples+float64(len(r.Times)), total+r.Duration()
	}
	// A faster rate shows in no sample, and would only slow the integration.
	limits := rates{slowest: 2 / duration, fastest: max(min(3/interval, 30*samples/total), 2/duration)}
	if all[0].AtRest { // from which even the start of a slow response tells
		limits.slowest /= 4
	}
	return &fitter{objective: newRecords(all, threads), rates: limits, isShort: isShort}, [2]float64{2 / duration, 1 / interval}
}

func newFitter(g *responses.G, network *systems.Network, o Options) (f *fitter, band [2]float64, err error) {
	if g.Records != nil {
		f, band = newRecordFitter(g.Records, g.IsShort(), o.Threads)
		return f, band, nil
	}
	var inverses [][][]complex128
	if o.FeedbackNoise {
		if inverses, err = invert(network); err != nil {
			return nil, band, ErrNoFit
		}
	}
	if g, err = g.Equalised(); err != nil {
		return nil, band, err
	}
	sizes := list.Without(list.Map(g.Omega, func(omega float64) float64 { return math.Hypot(g.Damping, omega) }), []float64{0})
	band = [2]float64{slices.Min(sizes), slices.Max(sizes)}
	return &fitter{objective: newSpectra(g, inverses), rates: rates{slowest: band[0] / 10, fastest: 30 * band[1]}}, band, nil
}

func invert(network *systems.Network) ([][][]complex128, error) {
	g, err := network.Responses()
	if err != nil {
		return nil, err
	}
	problem, err := g.Factorise(context.Background(), 0)
	if err != nil {
		return nil, err
	}
	return problem.FullInverse()
}

// start tries one rate after another for all nodes, with direct routes that match Q and P at their frequencies.
func (f *fitter) start(ctx context.Context, network *systems.Network, links []search.Link) (best fit) {
	points := list.Map(network.Omega, func(omega float64) complex128 { return complex(network.Damping, omega) })
	f.typical = f.clamp(cmplx.Abs(points[len(points)/2]))
	for _, factor := range []float64{1, 0.1, 0.3, 3, 10} {
		for _, shrinking := range []float64{1, 0.3} { // against loops that would be unstable
			rate := f.clamp(factor * f.typical)
			direct := func(source int, values []complex128, scale float64) route {
				var along, square float64
				for k, s := range points {
					shape := 1 / (s + complex(rate, 0))
					along, square = along+real(values[k]*cmplx.Conj(shape)), square+numeric.AbsSquared(shape)
				}
				return route{source: source, weight: scale * along / square}
			}
			m := model(list.Map(network.P, func(p []complex128) row { return row{rate, []route{direct(ownInput, p, 1)}} }))
			for k, link := range links {
				m[link.To].routes = append(m[link.To].routes, direct(link.From, network.Q[k], shrinking))
			}
			if next := f.try(ctx, m); best.model == nil || f.misfit(next) < f.misfit(best) {
				best = next
			}
		}
	}
	return best
}

func (m model) typicalRate() float64 {
	return stat.GeometricMean(list.Map(m, func(r row) float64 { return r.rate }), nil)
}
