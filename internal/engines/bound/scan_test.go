package bound

import (
	"math"
	"testing"
)

func TestScanFindsTheFirstFailure(t *testing.T) {
	for name, c := range map[string]struct {
		margin func(x float64) float64
		want   float64
	}{
		"a line":                   {func(x float64) float64 { return 1 - x/0.3 }, 0.3},
		"a tiny radius":            {func(x float64) float64 { return 1 - x/3e-9 }, 3e-9},
		"fails, recovers for good": {func(x float64) float64 { return math.Min(1, (x-0.3)*(x-0.4)/0.12) }, 0.3},
		// These windows are far narrower than a step, so only the dip gives them away.
		"a smooth dip": {func(x float64) float64 { return 10*(x-0.3001)*(x-0.3001) - 10*1e-10 }, 0.3001 - 1e-5},
		"a sharp dip":  {func(x float64) float64 { return 3 * (math.Abs(x-0.3001) - 1e-5) }, 0.3001 - 1e-5},
		"a jump": {func(x float64) float64 {
			if x > 0.30011 {
				return 0.5
			}
			return 1 - x/0.3001
		}, 0.3001},
		"a dip that holds": {func(x float64) float64 { return math.Min(10*(x-0.3)*(x-0.3)+1e-6, 7-x) }, 7},
	} {
		got := Scan{Max: 10, Resolution: 0.01, Precision: 1e-9}.first(c.margin, nil, func(float64) {})
		if math.Abs(got.Holds/c.want-1) > 2e-9 || c.margin(got.Holds) <= 0 || c.margin(got.Fails) > 0 ||
			got.Step > 0.01*got.Holds || got.Evaluations > 1000 {
			t.Errorf("%s: got %+v, want %g", name, got, c.want)
		}
	}
}

func TestScanReportsNoFailureUpToItsLimit(t *testing.T) {
	for _, limit := range []float64{1e-5, 0.7, 10} {
		got := Scan{Max: limit, Resolution: 0.01, Precision: 1e-9}.first(func(x float64) float64 { return 1 - x/11 }, nil, func(float64) {})
		if got.Holds != limit || got.Fails != 0 {
			t.Errorf("up to %g: got %+v", limit, got)
		}
	}
}
