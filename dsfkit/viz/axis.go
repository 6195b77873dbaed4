package viz

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

type axis struct {
	label      string
	min, max   float64
	mostTicks  float64 // 7 by default
	log, whole bool
	// zero gives a log axis one more tick, at its low end, that stands for 0.
	zero bool
}

// spanning widens an axis to hold some values. Start from a min of +Inf and a
// max of −Inf to fit the values alone.
func (a axis) spanning(values ...float64) axis {
	for _, value := range values {
		if !math.IsNaN(value) && (value > 0 || !a.log) {
			a.min, a.max = min(a.min, value), max(a.max, value)
		}
	}
	return a
}

func fitted(label string, log bool) axis {
	return axis{label: label, log: log, min: math.Inf(1), max: math.Inf(-1)}
}

// step is the round distance between the ticks of an axis that is not logarithmic.
func (a axis) step() float64 {
	mostTicks := cmp.Or(a.mostTicks, 7)
	span := a.max - a.min
	power := math.Pow(10, math.Floor(math.Log10(span/mostTicks)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if span/(factor*power) <= mostTicks+1e-9 {
			step = factor * power
		}
	}
	if a.whole {
		return max(step, 1)
	}
	return step
}

// rounded moves the ends out to ticks. An axis of counts keeps its ends.
func (a axis) rounded() axis {
	const slack = 1e-9
	switch {
	case a.min > a.max:
		a.min, a.max = 1, 10
	case a.max-a.min <= slack*math.Abs(a.max) && !a.log:
		a.max += cmp.Or(math.Abs(a.max), 1)
	}
	if a.log {
		low := math.Floor(math.Log10(a.min) + slack)
		a.min, a.max = tidy(math.Pow(10, low)), tidy(math.Pow(10, max(math.Ceil(math.Log10(a.max)-slack), low+1)))
	} else if step := a.step(); !a.whole {
		a.min, a.max = tidy(math.Floor(a.min/step+slack)*step), tidy(math.Ceil(a.max/step-slack)*step)
	}
	return a
}

// tidy drops the rounding error from a round number.
func tidy(x float64) float64 { return roundTo(x, 12) }

func roundTo(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x + 0
}

// withZero makes room below a log axis's least value, and returns where 0 is drawn.
func (a axis) withZero() (axis, float64) {
	a = a.rounded()
	a.zero, a.min = true, tidy(a.min/math.Pow(10, math.Ceil(math.Log10(a.max/a.min)/6)))
	return a, a.min
}

// ticks returns the labelled values of a rounded axis.
func (a axis) ticks() (values []float64, labels []string) {
	if a.log {
		low, high := math.Round(math.Log10(a.min)), math.Round(math.Log10(a.max))
		every := math.Ceil((high - low) / cmp.Or(a.mostTicks, 7))
		for power := low; power <= high; power += every {
			values = append(values, tidy(math.Pow(10, power)))
		}
	} else {
		for step, k := a.step(), math.Ceil(a.min/a.step()-1e-9); k*step <= a.max+1e-9*step; k++ {
			values = append(values, tidy(k*step))
		}
	}
	exponents := strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e")
	labels = list.Map(values, func(value float64) string { return exponents.Replace(strconv.FormatFloat(value, 'g', 6, 64)) })
	if a.zero {
		labels[0] = "0"
	}
	return values, labels
}

// shortened keeps the digits that a screen can show, since frames repeat every point.
func shortened(x float64) float64 { return roundTo(x, 5) }
