package responses

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses/laplace"
	"github.com/dsfkit/dsf/internal/responses/signals"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// fromRecords estimates G(s) from runs with any inputs.
func (g *G) fromRecords(e *experiment.Experiment, options Options) error {
	g.Records = e.Records
	if err := cmp.Or(g.checkLength(), g.checkInputs()); err != nil {
		return err
	}
	estimate, mostPoints := g.estimate(options)
	errors := g.chooseBand(estimate, mostPoints)
	for _, omega := range g.Omega {
		g.Matrices = append(g.Matrices, list.Map(estimate(complex(g.Damping, omega)), numeric.Narrowest))
	}
	samples := 0
	for _, r := range g.Records {
		samples += len(r.Times)
	}
	g.Notef("Estimated from %s with %d samples. The replicates stand for its errors, which at the best point are about %s in each.",
		phrase.Count(len(g.Records), "run"), samples, phrase.Percent(slices.Min(errors)))
	lowest, highest := cmplx.Abs(complex(g.Damping, g.Omega[0])), cmplx.Abs(complex(g.Damping, slices.Max(g.Omega)))
	g.Notef("The record speaks for frequencies from about %.2g to %.2g radians per unit of time.", lowest, highest)
	g.warnOfWeakInputs(estimate)
	return g.Check()
}

// The damping keeps G(s) clear of drift and of responses that never settle. In a short record it is
// shortDecays over the longest run, and in any other more.
const shortDecays = 3

// HasSignals reports whether G is from records of inputs, and not from steps.
func (g *G) HasSignals() bool { return g.Records != nil && !g.Records[0].IsStep() }

// IsShort reports whether records of inputs last too few time constants to show G by themselves.
func (g *G) IsShort() bool {
	return g.HasSignals() && g.Damping*experiment.LongestDuration(g.Records) < 1.001*shortDecays
}

// estimate sets the damping. It also returns how many frequencies the estimate can bear.
func (g *G) estimate(options Options) (estimate signals.Estimate, mostPoints int) {
	const mostShortNodes, fewestTimeConstants, dampingShare = 8, 15, 0.1
	rate, longest := signals.Rate(g.Records), experiment.LongestDuration(g.Records)
	lasting := rate * floats.Sum(list.Map(g.Records, func(r experiment.Record) float64 { return r.Duration() }))
	if g.Damping = max((shortDecays+1)/longest, dampingShare*rate); lasting < fewestTimeConstants {
		g.Damping = shortDecays / longest
	}
	if g.IsShort() && len(g.Nodes) <= mostShortNodes && options.ByModel != nil {
		if estimate, ok := options.ByModel(g.Records, rate); ok {
			g.Warnf("The record lasts only about %.0f time constants, too few to show G by itself. G comes from a model of low order "+
				"with every link. It may miss a link or claim a false one, whatever the probability; record for longer to tell.", lasting)
			return estimate, signals.ShortPoints
		}
	}
	return signals.New(g.Records, rate), 7
}

func (g *G) checkLength() error {
	fewest := signals.FewestSamples(len(g.Nodes), len(g.Records))
	for i, node := range g.Nodes {
		if count := signals.CountReadings(g.Records, i); count < fewest {
			return g.Errorf("the record is too short: %s has %s, and %d inputs in %s need at least %d; record for longer, or sample more often",
				node, phrase.Count(count, "reading"), len(g.Nodes), phrase.Count(len(g.Records), "run"), fewest)
		}
		if !slices.ContainsFunc(g.Records, func(r experiment.Record) bool { return moves(r.Readings[i]) }) {
			return g.Errorf("the readings of %s never change; check its column, or leave that node out", node)
		}
	}
	return nil
}

func moves(series []float64) bool {
	made := list.Filter(series, func(x float64) bool { return !math.IsNaN(x) })
	return made != nil && floats.Max(made) > floats.Min(made)
}

// checkInputs looks at their changes within each run, since a run's level may be anything.
func (g *G) checkInputs() error {
	const alike = 0.2 // the share of an input that the others leave unexplained
	changes := make([][]float64, len(g.Nodes))
	for _, r := range g.Records {
		for j, input := range r.Inputs {
			acting := make([]float64, len(r.Times)-1) // the last value acts on no reading
			if copy(acting, input); moves(acting) {
				floats.AddConst(-stat.Mean(acting, nil), acting)
			} else {
				clear(acting)
			}
			changes[j] = append(changes[j], acting...)
		}
	}
	if still := list.Indices(len(changes), func(j int) bool { return !moves(changes[j]) }); still != nil {
		return g.Errorf("the input of %s never moves within a run, so nothing shows what it does; vary it, or leave it out, "+
			"and its node then counts as a hidden state", g.Names(still))
	}
	switch d := linalg.Factorise(changes, nil).Dependence(); {
	case d.Gap < 1e-4:
		return g.Errorf("the inputs of %s always move together, so their effects cannot be told apart; vary them separately", g.Names(d.Columns))
	case d.Gap < alike:
		g.Warnf("The inputs of %s are much alike: only %.0f%% of one is its own. The links between their nodes are then hard to tell; "+
			"vary them separately.", g.Names(d.Columns), 100*d.Gap)
	}
	return nil
}

// chooseBand takes the first frequencies whose errors are not far above the least. It returns those errors.
func (g *G) chooseBand(estimate signals.Estimate, mostPoints int) (errors []float64) {
	const mostRise, smallError = 4, 0.08 // the second is of one replicate
	grid := []float64{0}
	for omega := 2.5 * g.Damping; omega < 1/experiment.Interval(g.Records) && len(grid) < 2*mostPoints; omega *= 1.8 {
		grid = append(grid, omega)
	}
	all := list.Map(grid, func(omega float64) float64 { return laplace.RelativeError(estimate.Moments(complex(g.Damping, omega))) })
	kept := list.Indices(len(grid), func(f int) bool { return all[f] <= max(mostRise*slices.Min(all), smallError) })
	kept = kept[:min(len(kept), mostPoints)]
	g.Omega, errors = list.Pick(grid, kept), list.Pick(all, kept)
	g.Weights = list.Map(errors, func(size float64) float64 { return 1 / (size * size) })
	floats.Scale(1/floats.Sum(g.Weights), g.Weights)
	return errors
}

// warnOfWeakInputs names those whose effect on their own node is nowhere clear of its error.
func (g *G) warnOfWeakInputs(estimate signals.Estimate) {
	const clearly = 3 // times the error of one replicate, and so twice that of their mean
	weak := list.Range(len(g.Nodes))
	for _, omega := range g.Omega {
		mean, variances := estimate.Moments(complex(g.Damping, omega))
		weak = list.Filter(weak, func(j int) bool { return cmplx.Abs(mean[j][j]) < clearly*math.Sqrt(variances[j][j]) })
	}
	if weak != nil {
		g.Warnf("The input of %s is too weak, or moves too seldom: its effect on that node hardly stands out from the noise, "+
			"so links out of it may be missed. Make it larger, or record for longer.", g.Names(weak))
	}
}

// stepRecords describes the runs of step responses as records: at rest up to time 0, and with a unit input from then on.
func (g *G) stepRecords(traces [][][]*experiment.Trace, baselines map[*experiment.Trace]float64) (records []experiment.Record) {
	for k, replicate := range traces {
		for j, run := range linalg.Transpose(replicate) {
			var points []experiment.Point
			for i, t := range run {
				for n := 0; t != nil && n < len(t.Times); n++ {
					if response, err := g.Transform.apply(t.Levels[n], baselines[t]); err == nil && math.Abs(response) <= 1e100 {
						points = append(points, experiment.Point{Readout: i, At: max(t.Times[n], -1e100), Value: complex(response, 0)})
					}
				}
				if t != nil && slices.Min(t.Times) > 0 {
					points = append(points, experiment.Point{Readout: i})
				}
			}
			if points != nil {
				records = append(records, g.stepRecord(j, points))
				records[len(records)-1].Name = fmt.Sprintf("step on %s, replicate %d", g.Nodes[j], k+1)
			}
		}
	}
	return records
}

func (g *G) stepRecord(input int, points []experiment.Point) experiment.Record {
	samples := experiment.Run(points, experiment.Time)
	byTime := func(s experiment.Sample, time float64) int { return cmp.Compare(s.At, time) }
	if at, found := slices.BinarySearchFunc(samples, 0, byTime); !found {
		samples = slices.Insert(samples, at, experiment.Sample{Measured: []int{}})
	}
	r := experiment.Record{Inputs: make([][]float64, len(g.Nodes)), AtRest: true}
	r.Readings = linalg.Transpose(list.Map(samples, func(s experiment.Sample) []float64 { return s.Reals(list.Range(len(g.Nodes))) }))
	for _, s := range samples {
		r.Times, r.Inputs[input] = append(r.Times, s.At), append(r.Inputs[input], float64(min(cmp.Compare(s.At, 0)+1, 1)))
	}
	return r
}
