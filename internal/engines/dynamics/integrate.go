package dynamics

import (
	"math"

	"github.com/dsfkit/dsf/internal/support/vector"
)

// flow is a sparse linear system that is integrated for many columns at once: the states' course in one of them, and
// its derivatives in the others. Further scalars hold the inputs, and filters of the course.
type flow struct {
	width int
	// values holds the states by row and column, and then the scalars.
	values, term, next []float64
	// shared acts on every column, by rows. single acts on single values, by their places.
	shared, single []term
	// speed is the fastest rate of decay, and tolerance the error allowed in a step of that mode.
	speed, tolerance float64
	inputs           int // the place of the first
	course           int // the column
}

func newFlow(e *equations, width, course int, tolerance float64) *flow {
	f := &flow{width: width, course: course, tolerance: tolerance, speed: max(e.speed, 1e-100), inputs: e.states * width}
	f.values = make([]float64, f.inputs+e.nodes)
	for _, t := range e.terms {
		if t.signal >= e.states {
			f.drive(e, course, t)
			continue
		}
		f.shared = append(f.shared, t)
		if t.state == t.signal {
			f.speed = max(f.speed, -t.value)
		}
	}
	return f
}

// place is that of a signal's course.
func (f *flow) place(e *equations, signal int) int {
	if signal >= e.states {
		return f.inputs + signal - e.states
	}
	return signal*f.width + f.course
}

// drive lets a signal's course act on one column of a state.
func (f *flow) drive(e *equations, column int, t term) {
	f.single = append(f.single, term{t.state*f.width + column, f.place(e, t.signal), t.value})
}

// filter adds a scalar that follows a place at a rate, and returns its own.
func (f *flow) filter(place int, rate float64) int {
	own := len(f.values)
	f.values, f.speed = append(f.values, f.values[place]), max(f.speed, rate)
	f.single = append(f.single, term{own, place, rate}, term{own, own, -rate})
	return own
}

func (f *flow) row(state int) []float64 { return f.values[state*f.width:][:f.width] }

// advance sums the exponential series, to as many terms as a mode of twice the fastest rate needs.
func (f *flow) advance(time float64) {
	const reach, mostSteps = 1.5, 5000
	if f.term == nil {
		f.term, f.next = make([]float64, len(f.values)), make([]float64, len(f.values))
	}
	steps := min(math.Ceil(time*f.speed/reach), mostSteps)
	step := min(time/steps, reach/f.speed) // a gap that is longer leaves all settled anyway
	for range int(steps) {
		from := f.values
		for order, size := 1.0, 2*step*f.speed; order <= 2 || size > f.tolerance; order++ {
			f.derive(f.next, from, step/order)
			vector.AddScaled(f.values, 1, f.next)
			f.term, f.next, from = f.next, f.term, f.next
			size *= 2 * step * f.speed / (order + 1)
		}
	}
}

func (f *flow) derive(change, values []float64, scale float64) {
	clear(change)
	for _, t := range f.shared {
		vector.AddScaled(change[t.state*f.width:][:f.width], scale*t.value, values[t.signal*f.width:])
	}
	for _, t := range f.single {
		change[t.state] += scale * t.value * values[t.signal]
	}
}
