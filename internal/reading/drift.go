package reading

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/interp"
)

// subtract takes the drift of unperturbed runs out of every course, and gives
// their level as a baseline to those that have none.
func (s *Series) subtract(controls []observation, stepAt float64) {
	if controls == nil {
		return
	}
	byNode := map[string][]observation{}
	for _, o := range controls {
		byNode[o.measured] = append(byNode[o.measured], o)
	}
	curves := map[int]interp.Predictor{}
	for node, name := range s.Nodes {
		if samples := byNode[name]; samples != nil {
			curves[node] = meanCurve(samples)
		}
	}
	for k := range s.Courses {
		c := &s.Courses[k]
		control, known := curves[c.Node]
		if !known {
			continue
		}
		for n, at := range c.At {
			c.Values[n] -= complex(control.Predict(at+stepAt)-control.Predict(stepAt), 0)
		}
		if !slices.ContainsFunc(c.At, func(at float64) bool { return at <= 0 }) {
			c.At, c.Values = append(c.At, 0), append(c.Values, complex(control.Predict(stepAt), 0))
		}
	}
	s.Notes = append(s.Notes, "The drift of the control runs was subtracted from the others.")
}

func meanCurve(samples []observation) interp.Predictor {
	slices.SortStableFunc(samples, func(a, b observation) int { return cmp.Compare(a.at, b.at) })
	var times, means []float64
	count := 0.0
	for _, o := range samples {
		if times == nil || o.at > times[len(times)-1] {
			times, means, count = append(times, o.at), append(means, 0), 0
		}
		count++
		means[len(means)-1] += (real(o.value) - means[len(means)-1]) / count
	}
	if len(times) == 1 {
		return interp.Constant(means[0])
	}
	var curve interp.PiecewiseLinear
	_ = curve.Fit(times, means) // it cannot fail on rising times
	return curve
}
