package sampler

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// plugIns are the parts of the model that depend on the network only through its fit in the warm-up.
type plugIns struct {
	// level is each node's noise variance, and scale that of each condition, as a factor.
	level, scale []float64
	// loading is how far a unit of sample loading moves each node: equally far in the units of the data.
	loading []float64
	// relayed is the square of what a node's links carry in each condition, other than where their source is acted on.
	// If it followed the links, they would be claimed wherever two nodes are noisy together.
	relayed [][]float64
	// departures is the square of each reading's departure from proportion at unit curvature, [sample][node].
	departures [][]float32
	// own is each node's measured response to a unit dose on it.
	own []float64
	// loop is the gain of each node's feedback loops. It steers proposals, and is no part of the model.
	loop []float64
	// suspects lists, for each node, the sources in whose condition its reading stands out. It too steers only proposals.
	suspects [][]int
}

// presentPlugIns returns those that the present state implies.
func (l *layer) presentPlugIns() *plugIns {
	p := &plugIns{
		level: slices.Clone(l.variances), scale: slices.Clone(l.conditionScales), own: l.own,
		relayed: linalg.NewMatrix[float64](l.nodes(), l.conditions()), departures: l.presentDepartures(),
	}
	floats.Scale(1+l.sharedVariance(), p.level)
	p.loop = ones(l.nodes())
	for i, spread := range l.spread[:l.sources] {
		p.loop[i] = cmplx.Abs(l.at(spread, i))
	}
	l.addRelayed(p.relayed, 1)
	return p.completed(l.data)
}

// addRelayed adds a multiple of what plugIns.relayed would be for the present state.
func (l *layer) addRelayed(sums [][]float64, share float64) {
	for i, r := range l.rows {
		for k, source := range r.sources {
			l.addRelayable(sums[i], source, share*numeric.AbsSquared(r.weights[k])/float64(l.field))
		}
	}
}

// addRelayable adds a multiple of the square of what a source passes on, other than where it is acted on.
func (l *layer) addRelayable(sums []float64, source int, gain float64) {
	switch {
	case source < l.sources:
		copy(l.work, l.activity[source])
		l.clearWhereActedOn(l.work, source)
		for part := range slices.Chunk(l.work, l.conditions()) {
			vector.AddProducts(sums, gain, part, part)
		}
	case source < len(l.sourceHomes()):
		vector.AddScaled(sums, gain, l.given.relayable[source])
	}
}

// clearWhereActedOn clears the conditions in which a perturbation moves a source directly. A link is defined by what it carries there.
func (l *layer) clearWhereActedOn(x []float64, source int) {
	if l.isSquare || l.root != nil {
		l.set(x, l.home[source], 0)
		return
	}
	causes := [][]float64{l.doses[source]}
	if b := l.blockOf(source); b != nil {
		causes = append(causes, b.shares)
	}
	for _, input := range list.Filter(l.rows[source].sources, func(input int) bool { return input >= l.sources }) {
		causes = append(causes, l.passed(input))
	}
	for _, doses := range causes {
		for c, dose := range doses {
			if dose != 0 {
				x[c] = 0
			}
		}
	}
	for _, c := range l.knockouts[source] {
		x[c] = 0
	}
}

// completed fills in what follows from the rest.
func (p *plugIns) completed(d *data) *plugIns {
	noise := estimate.Median(list.Map(list.Range(d.nodes()), func(i int) float64 { return d.units[i] * math.Sqrt(p.level[i]) }))
	p.loading = list.Map(d.units, func(unit float64) float64 { return noise / unit })
	p.suspects = make([][]int, d.nodes())
	for i, gain := range p.loop {
		if math.Abs(gain-1) < 1e-3 { // which spares most nodes the correction for loops
			p.loop[i] = 1
		}
		p.loop[i] = min(max(p.loop[i], 0.1), 10)
	}
	return p
}

// averagePlugIns takes geometric means of the gains and variances, which a few wild draws cannot sway.
func averagePlugIns(d *data, all []*plugIns) *plugIns {
	geometric := func(part func(*plugIns) []float64) []float64 {
		return list.Map(estimate.Means(list.MapRows(list.Map(all, part), math.Log)), math.Exp)
	}
	p := &plugIns{
		level: geometric(func(p *plugIns) []float64 { return p.level }), scale: geometric(func(p *plugIns) []float64 { return p.scale }),
		loop: geometric(func(p *plugIns) []float64 { return p.loop }), own: all[0].own,
	}
	p.relayed = meanMatrix(list.Map(all, func(p *plugIns) [][]float64 { return p.relayed }))
	p.departures = meanMatrix(list.Map(all, func(p *plugIns) [][]float32 { return p.departures }))
	p.completed(d).findSuspects(d)
	return p
}

func meanMatrix[T float32 | float64](all [][][]T) [][]T {
	mean, share := linalg.NewMatrix[T](len(all[0]), len(all[0][0])), 1/T(len(all))
	for _, rows := range all {
		for i, row := range rows {
			for k, x := range row {
				mean[i][k] += share * x
			}
		}
	}
	return mean
}

// findSuspects lists the sources in whose condition some replicate of a node's reading lies furthest beyond the noise.
func (p *plugIns) findSuspects(d *data) {
	const most, leastSquare = 6, 3 * 3
	home := d.sourceHomes()
	for i := 0; i < d.nodes() && d.hasOneNetwork(); i++ {
		squares := make([]float64, d.conditions())
		for _, s := range d.samples {
			if s.has(i) {
				squares[s.condition] = max(squares[s.condition], numeric.AbsSquared(d.at(s.values, i))/(p.level[i]*p.scale[s.condition]))
			}
		}
		sources := list.Indices(len(home), func(j int) bool { return home[j] >= 0 && squares[home[j]] > leastSquare })
		if i < d.sources {
			sources = list.Without(sources, []int{i})
		}
		slices.SortStableFunc(sources, func(a, b int) int { return cmp.Compare(squares[home[b]], squares[home[a]]) })
		p.suspects[i] = sources[:min(len(sources), most)]
	}
}

// usePlugIns keeps the shifts about where they are, though their unit changes.
func (l *layer) usePlugIns(p *plugIns) {
	for _, s := range l.shifts {
		for k := range s.values {
			if i := k % l.nodes(); s.kind == loadingShift {
				s.values[k] = times(s.values[k], l.loading[0]/p.loading[0])
			} else {
				s.values[k] = times(s.values[k], math.Sqrt(l.level[i]/p.level[i]))
			}
		}
	}
	l.plugIns = p
	l.correct()
	l.poolAll()
}
