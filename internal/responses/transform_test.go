package responses

import (
	"testing"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

func TestLargestRiseIsOfLevelsThatHaveALogarithm(t *testing.T) {
	for name, c := range map[string]struct {
		g    G
		want float64
	}{
		"differences":       {G{Transform: Difference, Control: []float64{2, 4}}, 6},
		"relative changes":  {G{Transform: Relative}, 21},
		"a level of 0":      {G{Transform: Difference, Control: []float64{0.5, 4}}, 0},
		"a control below 0": {G{Transform: Difference, Control: []float64{2, -4}}, 0},
		"logarithms":        {G{Transform: Log, Control: []float64{2, 4}}, 0},
		"cycles":            {G{Transform: Difference, Control: []float64{2, 4}, InCycles: true}, 0},
		"time courses":      {G{Transform: Relative, Omega: []float64{1}}, 0},
		"responses":         {G{}, 0},
	} {
		c.g.Matrices = [][]numeric.Matrix{{{Re: [][]float64{{3, -0.5}, {0, 20}}}}}
		if got := c.g.LargestRise(); got != c.want {
			t.Errorf("%s: %g, want %g", name, got, c.want)
		}
	}
}
