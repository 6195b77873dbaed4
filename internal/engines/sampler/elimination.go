package sampler

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/sparse"
)

// elimination solves x = Qx + drive, as a list of steps on the nodes' vectors.
type elimination []sparse.Transfer

// eliminate returns false if a loop has a gain of 1.
func (d *data) eliminate(rows []row) (steps elimination, ok bool) {
	var among, intoReadouts elimination
	for i, r := range rows {
		for k, source := range r.sources {
			if link := (sparse.Transfer{To: i, From: source, Gain: r.weights[k]}); source < d.sources && i < d.sources {
				among = append(among, link)
			} else if source < d.sources {
				intoReadouts = append(intoReadouts, link)
			}
		}
	}
	if steps, ok = sparse.Eliminate(d.sources, among); !ok {
		return nil, false
	}
	return append(steps, intoReadouts...), true
}

// apply turns drives into the activity that they give, in place.
func (e elimination) apply(f field, x [][]float64) {
	for _, step := range e {
		switch {
		case step.To != step.From:
			f.addScaled(x[step.To], step.Gain, x[step.From])
		case f == 1:
			floats.Scale(1+real(step.Gain), x[step.To])
		default:
			f.addScaled(x[step.To], step.Gain, slices.Clone(x[step.To]))
		}
	}
}
