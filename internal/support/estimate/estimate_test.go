package estimate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShareMatchesClosedForms(t *testing.T) {
	if value, low, high := Share(0, 10); value != 0 || low != 0 || math.Abs(high-(1-math.Pow(tail, 0.1))) > 1e-9 {
		t.Error(value, low, high)
	}
	if value, low, high := Share(10, 10); value != 1 || high != 1 || math.Abs(low-math.Pow(tail, 0.1)) > 1e-9 {
		t.Error(value, low, high)
	}
}

func TestQuantileIntervalsCover(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, share := range []float64{0.05, 0.5, 0.95} {
		covered := 0
		for range 1000 {
			sample := make([]float64, 100)
			for k := range sample {
				sample[k] = rng.Float64()
			}
			slices.Sort(sample)
			if _, low, high := Quantile(sample, share, 0, 1); low <= share && share <= high {
				covered++
			}
		}
		if covered < 940 || covered > 995 {
			t.Errorf("the %g quantile was covered %d times in 1000", share, covered)
		}
	}
}
