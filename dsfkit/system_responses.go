package dsfkit

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Transfer returns G(s) at any complex s that is not a pole.
func (s *System) Transfer(at complex128) (Matrix, error) {
	model, err := s.model()
	if err != nil {
		return Matrix{}, err
	}
	return s.transfer(model, at)
}

func (s *System) transfer(model *lti.System, at complex128) (Matrix, error) {
	g, err := model.Transfer(at)
	if err != nil || cmplx.IsNaN(at) || cmplx.IsInf(at) {
		return Matrix{}, blame(s.files(), fmt.Errorf("the transfer matrix G has no finite value at s = %s, since the system has a pole there or too near; choose another point", complexNumber(at)))
	}
	return plainMatrix(g), nil
}

// points returns σ + iω for each frequency, or σ alone if there are none.
func points(damping float64, omega []float64) []complex128 {
	all := slices.Repeat([]complex128{complex(damping, 0)}, max(len(omega), 1))
	for f, w := range omega {
		all[f] += complex(0, w)
	}
	return all
}

// Responses returns the noise-free G(iω) of a stable system at rising
// frequencies in rad/s, or with no frequencies at steady state.
func (s *System) Responses(omega ...float64) (*Data, error) {
	model, err := s.stableModel()
	if err = errors.Join(err, checkOmega(omega)); err != nil {
		return nil, err
	}
	d := &Data{Nodes: slices.Clone(s.Nodes), Omega: append([]float64(nil), omega...), Weights: trapezoidWeights(omega), Origin: Origin{Files: s.files(), Warnings: s.protocolWarnings(model)}}
	d.Notes = []string{fmt.Sprintf("Computed from a state-space system with %s.", phrase.Count(len(s.Hidden), "hidden state"))}
	for _, at := range points(0, omega) {
		g, err := s.transfer(model, at)
		if err != nil {
			return nil, err
		}
		d.Responses = append(d.Responses, []Matrix{g})
	}
	if len(omega) == 0 {
		d.Warnings = append(d.Warnings, s.zeroGainWarnings(model)...)
	}
	return d.completed()
}

// FrequencyResponses is [System.Responses] on a grid that suits the system: 0,
// and then evenly in log ω from a quarter of its slowest pole to its fastest.
// All have the same weight, so that fast links do not drown slow ones.
func (s *System) FrequencyResponses() (*Data, error) {
	if _, err := s.stableModel(); err != nil {
		return nil, err
	}
	poles, err := s.Poles()
	if err != nil {
		return nil, err
	}
	rates := make([]float64, len(poles))
	cmplxs.Abs(rates, poles)
	low, high := slices.Min(rates)/4, slices.Max(rates)
	omega := floats.LogSpan(make([]float64, min(max(int(4*math.Log10(high/low)), 7), 31)), low, high)
	d, err := s.Responses(slices.Insert(omega, 0, 0)...)
	if err != nil {
		return nil, err
	}
	d.Weights = slices.Repeat([]float64{1 / float64(len(d.Omega))}, len(d.Omega))
	return d, nil
}

// StepResponses returns the noise-free responses of a stable system to a unit
// step in each input at time 0.
func (s *System) StepResponses(times []float64) (*Recording, error) {
	return SimulateSteps(s, times, Noise{Replicates: 1})
}

func (s *System) steps(times []float64) ([][][]float64, error) {
	model, err := s.stableModel()
	if err != nil {
		return nil, err
	}
	responses, err := model.Step(times)
	if _, _, unusable := firstUnusable([][]float64{times}); err != nil || unusable || len(times) == 0 {
		return nil, errors.New("the times are empty, not finite or too large; give a list such as dsfkit.Span(-2, 20, 111)")
	}
	return responses, nil
}

// Span returns count evenly spaced numbers from first to last, such as sample times.
func Span(first, last float64, count int) []float64 {
	numbers := make([]float64, max(count, 0))
	for k := range numbers {
		steps := float64(max(count-1, 1))
		numbers[k] = (first*(steps-float64(k)) + last*float64(k)) / steps // exactly 0 where it should be
	}
	return numbers
}

// Network returns the exact Q and P, at rising frequencies in rad/s or with none
// at steady state. The system must keep to the protocol, so that P is diagonal.
func (s *System) Network(omega ...float64) (*Network, error) { return s.DampedNetwork(0, omega...) }

// DampedNetwork is [System.Network] at s = damping + iω, to compare with a
// network that was found from step responses.
func (s *System) DampedNetwork(damping float64, omega ...float64) (*Network, error) {
	model, err := s.model()
	if err = errors.Join(err, checkOmega(omega), checkRange("the damping", damping, 0, 1e100)); err != nil {
		return nil, err
	}
	linked, driven := model.Structure()
	if stray := s.offDiagonal(driven); stray != nil {
		return nil, blame(s.files(), fmt.Errorf("the system breaks the protocol, since P is not diagonal: %s; make each input reach one node alone, or measure the hidden state that it spreads through", describeStray(stray)))
	}
	network := &Network{Nodes: slices.Clone(s.Nodes), Omega: append([]float64(nil), omega...), Damping: damping, P: make([]Spectrum, len(s.Nodes))}
	for _, link := range s.offDiagonal(linked) {
		network.Effects = append(network.Effects, Effect{From: link.From, To: link.To})
	}
	place := list.Places(s.Nodes)
	for _, at := range points(damping, omega) {
		q, p, err := model.StructureFunction(at)
		if err != nil {
			return nil, blame(s.files(), fmt.Errorf("the system's Q and P have a pole at s = %s, since a node or a hidden state would not settle with the other nodes held still; use other frequencies", complexNumber(at)))
		}
		for k := range network.Effects {
			e := &network.Effects[k]
			e.Q = append(e.Q, q[place[e.To]][place[e.From]])
			e.Weight = real(e.Q[0])
		}
		for k := range p {
			network.P[k] = append(network.P[k], p[k][k])
		}
	}
	return network, nil
}

func (s *System) noiseFree() (*Data, error) { return s.Responses() }
