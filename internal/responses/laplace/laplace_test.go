package laplace

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// record samples a response at even times up to end, with Gaussian noise.
func record(rng *rand.Rand, count int, end, noise float64, response func(float64) float64) *Curve {
	samples := make([]Sample, count)
	for k := range samples {
		time := end * float64(k+1) / float64(count)
		samples[k] = Sample{time, response(time) + noise*rng.NormFloat64()}
	}
	return Smooth(samples)
}

// lag is the step response of 1/(s + 1), and twoLags that of its square.
func lag(t float64) float64     { return 1 - math.Exp(-t) }
func twoLags(t float64) float64 { return 1 - (1+t)*math.Exp(-t) }

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %g, want %g ± %g", what, got, want, tolerance)
	}
}

func TestCubicsAreFittedExactlyAtUnevenAndRepeatedTimes(t *testing.T) {
	rng := seeded()
	for range 50 {
		a, b, c := rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()
		cubic := func(t float64) float64 { return t * (a + t*(b+t*c)) }
		var samples []Sample
		end := 0.0
		for range 3 + rng.IntN(30) {
			end += 0.05 + 0.1*rng.Float64()
			samples = append(samples, slices.Repeat([]Sample{{end, cubic(end)}}, 1+rng.IntN(2))...)
		}
		curve, time := Smooth(samples), end*rng.Float64()
		within(t, "end", curve.End(), end, 0)
		within(t, "value", curve.At(time), cubic(time), 1e-5)
		within(t, "value after the end", curve.At(2*end), cubic(end), 1e-5)
		within(t, "scatter", curve.Scatter, 0, 1e-10)
	}
}

func TestTransferMatchesClosedForms(t *testing.T) {
	for _, c := range []struct {
		name     string
		end      float64
		response func(float64) float64
		transfer func(complex128) complex128
	}{
		{"lag", 15, lag, func(s complex128) complex128 { return 1 / (s + 1) }},
		{"two lags", 15, twoLags, func(s complex128) complex128 { return 1 / ((s + 1) * (s + 1)) }},
		{"ramp, then held", 2, func(t float64) float64 { return t }, func(s complex128) complex128 { return (1 - cmplx.Exp(-2*s)) / s }},
	} {
		curve := record(seeded(), 150, c.end, 0, c.response)
		for _, s := range []complex128{0.1, 1, 0.5 + 3i, 5 - 2i} {
			within(t, c.name, cmplx.Abs(curve.Transfer(s)-c.transfer(s)), 0, 1e-4)
		}
	}
}

func TestNoiseIsMeasuredAndPredicted(t *testing.T) {
	const noise, s = 0.1, 0.5 + 1i
	rng := seeded()
	var variances, squaredErrors []float64
	for range 1000 {
		curve := record(rng, 60, 10, noise, lag)
		variances = append(variances, curve.Scatter/curve.DegreesOfFreedom)
		squaredErrors = append(squaredErrors, math.Pow(cmplx.Abs(curve.Transfer(s)-1/(s+1)), 2))
	}
	within(t, "variance of a sample", stat.Mean(variances, nil)/(noise*noise), 1, 0.015)
	predicted := noise * noise * record(rng, 60, 10, 0, lag).noiseGain(s)
	within(t, "variance of G(s)", stat.Mean(squaredErrors, nil)/predicted, 1, 0.25)
}

func TestFinalAveragesTheLastTenth(t *testing.T) {
	within(t, "mean of 23, 24 and 25", record(seeded(), 25, 25, 0, func(t float64) float64 { return t }).Final(), 24, 1e-12)
}

// chain is two nodes, the first driving the second. Time and the second node have units of their own.
func chain(end, noise, timeUnit, unit float64) Set {
	rng := seeded()
	curve := func(size float64, response func(float64) float64) *Curve {
		return record(rng, 100, end*timeUnit, noise*size, func(t float64) float64 { return size * response(t/timeUnit) })
	}
	return Set{{{curve(1, lag), curve(1, func(float64) float64 { return 0 })}, {curve(unit, twoLags), curve(unit, lag)}}}
}

func TestUnsettledNodes(t *testing.T) {
	for _, c := range []struct {
		end, noise float64
		want       []int
	}{{2, 0.001, []int{0, 1}}, {5.5, 0, []int{1}}, {15, 0, nil}, {15, 0.1, nil}} {
		if got := chain(c.end, c.noise, 1, 1).Unsettled(); !slices.Equal(got, c.want) {
			t.Errorf("until %g with noise %g: got %v, want %v", c.end, c.noise, got, c.want)
		}
	}
}

func TestBandHidesTheEndOfAShortRecord(t *testing.T) {
	set := chain(2, 0.001, 1, 1)
	band := set.ChooseBand()
	within(t, "sum of weights", floats.Sum(band.Weights), 1, 1e-12)
	if len(band.Omega) < 2 || len(band.Weights) != len(band.Omega) || band.Omega[0] != 0 {
		t.Fatalf("got %+v", band)
	}
	for _, omega := range band.Omega {
		s := complex(band.Damping, omega)
		within(t, "relative error in G", cmplx.Abs(set[0][0][0].Transfer(s)*(s+1)-1), 0, 0.03) // the last value is 14% short
	}
	if noisy := chain(2, 0.05, 1, 1).ChooseBand(); noisy.Damping >= band.Damping || noisy.Error <= band.Error {
		t.Errorf("more noise should need less damping and give more error: %+v against %+v", noisy, band)
	}
}

func TestBandDoesNotDependOnUnitsOrGaps(t *testing.T) {
	whole := chain(8, 0.01, 1, 1)
	want := whole.ChooseBand()
	split := Set{{whole[0][0], {nil, nil}}, {{nil, nil}, whole[0][1]}}
	for timeUnit, set := range map[float64]Set{60: chain(8, 0.01, 60, 1000), 1: split} {
		got := set.ChooseBand()
		within(t, "damping", got.Damping*timeUnit, want.Damping, 1e-9)
		within(t, "error", got.Error, want.Error, 1e-9)
		if !floats.EqualApprox(got.Weights, want.Weights, 1e-9) {
			t.Errorf("weights: got %v, want %v", got.Weights, want.Weights)
		}
	}
}

func TestFlatResponsesGiveOneUselessPoint(t *testing.T) {
	band := Set{{{record(seeded(), 10, 5, 0, func(float64) float64 { return 0 })}}}.ChooseBand()
	if !slices.Equal(band.Weights, []float64{1}) || !(band.Error > 1) || !(band.Damping > 0) {
		t.Errorf("got %+v", band)
	}
}
