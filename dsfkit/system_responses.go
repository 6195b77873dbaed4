package dsfkit

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/phrase"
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

// points returns iω for each frequency, or 0 alone for steady state.
func points(omega []float64) []complex128 {
	all := make([]complex128, max(len(omega), 1))
	for f, w := range omega {
		all[f] = complex(0, w)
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
	d := &Data{Nodes: slices.Clone(s.Nodes), Omega: append([]float64(nil), omega...), Weights: trapezoidWeights(omega), Files: s.files(), Warnings: s.protocolWarnings(model)}
	d.Notes = []string{fmt.Sprintf("Computed from a state-space system with %s.", phrase.Count(len(s.Hidden), "hidden state"))}
	for _, at := range points(omega) {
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

// Network returns the exact Q and P, at rising frequencies in rad/s or with none
// at steady state. The system must keep to the protocol, so that P is diagonal.
func (s *System) Network(omega ...float64) (*Network, error) {
	model, err := s.model()
	if err = errors.Join(err, checkOmega(omega)); err != nil {
		return nil, err
	}
	linked, driven := model.Structure()
	if stray := s.offDiagonal(driven); stray != nil {
		return nil, blame(s.files(), fmt.Errorf("the system breaks the protocol, since P is not diagonal: %s; make each input reach one node alone, or measure the hidden state that it spreads through", describeStray(stray)))
	}
	network := &Network{Nodes: slices.Clone(s.Nodes), Omega: append([]float64(nil), omega...), P: make([]Spectrum, len(s.Nodes))}
	for _, link := range s.offDiagonal(linked) {
		network.Effects = append(network.Effects, Effect{From: link.From, To: link.To})
	}
	place := placesOf(s.Nodes)
	for _, at := range points(omega) {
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
