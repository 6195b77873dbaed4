// Package model gives the noise-free responses of state-space systems and of networks.
package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// MostStates keeps the n³ work on a system to seconds.
const MostStates = 2000

// Definition is a state-space system with names; see dsfkit.System.
type Definition struct {
	Nodes, Hidden []string
	A, B          [][]float64
	File          string
}

// System is a definition that has been checked.
type System struct {
	Definition
	lti *lti.System
}

// Complete fills in what a definition leaves out, and checks it. The C and D of other tools
// are accepted where they say nothing new.
func (d *Definition) Complete(c, feedthrough [][]float64) error {
	if d.B == nil && len(d.A) <= MostStates {
		d.B = lti.DirectInputs(len(d.A), min(len(d.Nodes), len(d.A)))
	}
	if len(d.Hidden) == 0 {
		d.Hidden = nil
		for k := 1; len(d.Nodes)+len(d.Hidden) < min(len(d.A), MostStates+1); k++ {
			if name := fmt.Sprint("h", k); !slices.Contains(d.Nodes, name) {
				d.Hidden = append(d.Hidden, name)
			}
		}
	}
	if _, err := d.Check(); err != nil {
		return err
	}
	if c != nil && !slices.EqualFunc(numeric.Identity[float64](len(d.Nodes), len(d.A)), c, slices.Equal) {
		return d.errorf("matrix C is not [I 0] with %d rows; reorder or transform the states so that the measured ones come first", len(d.Nodes))
	}
	if floats.Norm(slices.Concat(feedthrough...), 1) != 0 {
		return d.errorf("matrix D is not zero, and the method has no place for inputs that bypass the states; model that path as a fast state")
	}
	return nil
}

func (d *Definition) errorf(format string, args ...any) error {
	return phrase.Blame(fmt.Errorf(format, args...), d.File)
}

// Check returns the system, ready for use.
func (d *Definition) Check() (*System, error) {
	if d == nil {
		return nil, errors.New("the system is empty; get one from NewSystem or LoadSystem")
	}
	states := slices.Concat(d.Nodes, d.Hidden)
	if len(d.Nodes) < 2 {
		return nil, d.errorf("the system names %s; list the measured states, at least two, as its nodes", phrase.Count(len(d.Nodes), "node"))
	}
	if len(states) > MostStates {
		return nil, d.errorf("the system has over %d states; reduce the model, or give its responses G instead", MostStates)
	}
	if err := experiment.CheckNames(states); err != nil {
		return nil, d.errorf("%w", err)
	}
	if err := numeric.CheckShape(d.A, len(states), len(states)); err != nil {
		return nil, d.errorf("matrix A: %w for %d states; it must be square, "+
			"with a row and a column for each node and then for each hidden state", err, len(states))
	}
	if err := numeric.CheckShape(d.B, len(states), len(d.Nodes)); err != nil {
		return nil, d.errorf("matrix B: %w; it needs a row for each of the %d states and a column for each of the %d nodes, "+
			"or leave it out to let each input drive its own node", err, len(states), len(d.Nodes))
	}
	for k, rows := range [][][]float64{d.A, d.B} {
		if i, j, found := numeric.FirstUnusable(rows...); found {
			return nil, d.errorf("matrix %c: row %d, column %d is missing or %g; every entry must be a finite number below 1e300",
				'A'+k, i+1, j+1, rows[i][j])
		}
	}
	system, err := lti.New(d.A, d.B)
	return &System{*d, system}, err
}

// Poles returns the eigenvalues of A, slowest to decay first.
func (s *System) Poles() ([]complex128, error) { return s.lti.Poles() }

// StablePoles is Poles for questions that only a stable system can answer.
func (s *System) StablePoles() ([]complex128, error) {
	poles, err := s.Poles()
	if err == nil && !lti.Stable(poles) {
		err = fmt.Errorf("the system is not stable: it has a pole at %s, so its responses never settle; "+
			"check the signs in A, whose diagonal is negative for states that decay", phrase.Complex(poles[0]))
	}
	return poles, phrase.Blame(err, s.File)
}

// Links returns the true structure.
func (s *System) Links() []experiment.Link {
	linked, _ := s.lti.Structure()
	return s.offDiagonal(linked)
}

// offDiagonal lists the marked entries [to][from], by From and then To.
func (s *System) offDiagonal(marked [][]bool) (links []experiment.Link) {
	for from := range marked {
		for to := range marked {
			if to != from && marked[to][from] {
				links = append(links, experiment.Link{From: s.Nodes[from], To: s.Nodes[to]})
			}
		}
	}
	return links
}

// strayInputs words the entries of P that are off its diagonal, if any.
func (s *System) strayInputs(driven [][]bool) string {
	return phrase.List(list.Map(s.offDiagonal(driven), func(link experiment.Link) string {
		return fmt.Sprintf("the input for %s also acts on %s", link.From, link.To)
	}))
}

// ProtocolWarnings says where an input does not act on its own node alone.
func (s *System) ProtocolWarnings() []string {
	var a experiment.Account
	_, driven := s.lti.Structure()
	if stray := s.strayInputs(driven); stray != "" {
		a.Warnf("P is not diagonal: %s. The method takes each perturbation to act on its own node alone, so it will report false links.", stray)
	}
	if missed := list.Indices(len(s.Nodes), func(k int) bool { return !driven[k][k] }); missed != nil {
		a.Warnf("The input meant for %s does not reach that node directly, so G does not have full rank "+
			"or the inputs are in another order than the nodes. Check B.", phrase.List(list.Pick(s.Nodes, missed)))
	}
	return a.Warnings
}

// ZeroGainWarnings names the links that steady states cannot show.
func (s *System) ZeroGainWarnings() []string {
	q, _, err := s.lti.StructureFunction(0)
	place := list.Places(s.Nodes)
	unseen := list.Filter(s.Links(), func(l experiment.Link) bool { return err == nil && cmplx.Abs(q[place[l.To]][place[l.From]]) < 1e-12 })
	if unseen == nil {
		return nil
	}
	return []string{"Steady-state responses cannot show " + experiment.ListLinks(unseen) +
		", where the steady-state gain is zero. Use frequency or step responses."}
}

// Transfer returns G at a point.
func (s *System) Transfer(at complex128) (numeric.Matrix, error) {
	g, err := s.lti.Transfer(at)
	if err != nil || cmplx.IsNaN(at) || cmplx.IsInf(at) {
		return numeric.Matrix{}, s.errorf("the transfer matrix G has no finite value at s = %s, since the system has a pole there or too near; "+
			"choose another point", phrase.Complex(at))
	}
	return numeric.Narrowest(g), nil
}

// points returns σ + iω for each frequency, or σ alone if there are none.
func points(damping float64, omega []float64) []complex128 {
	if len(omega) == 0 {
		omega = []float64{0}
	}
	return list.Map(omega, func(w float64) complex128 { return complex(damping, w) })
}

// Account returns the start of an account of the system's responses.
func (s *System) Account() experiment.Account {
	return experiment.Account{Files: list.Without([]string{s.File}, []string{""})}
}

// Responses returns G(iω), or with no frequencies the steady state.
func (s *System) Responses(omega []float64) (*responses.G, error) {
	_, err := s.StablePoles()
	if err = errors.Join(err, experiment.CheckOmega(omega)); err != nil {
		return nil, err
	}
	g := &responses.G{Nodes: slices.Clone(s.Nodes), Omega: append([]float64(nil), omega...), Account: s.Account()}
	g.Weights, g.Warnings = experiment.TrapezoidWeights(omega), s.ProtocolWarnings()
	g.Notef("Computed from a state-space system with %s.", phrase.Count(len(s.Hidden), "hidden state"))
	if len(omega) == 0 {
		g.Warnings = append(g.Warnings, s.ZeroGainWarnings()...)
	}
	matrices, err := list.Try(points(0, omega), s.Transfer)
	g.Matrices = slices.Collect(slices.Chunk(matrices, 1))
	return g, cmp.Or(err, g.Check())
}

// FrequencyResponses is Responses, with equal weights, on a grid that suits the poles.
func (s *System) FrequencyResponses() (*responses.G, error) {
	poles, err := s.StablePoles()
	if err != nil {
		return nil, err
	}
	rates := list.Map(poles, cmplx.Abs)
	low, high := slices.Min(rates)/4, slices.Max(rates)
	count := min(max(int(4*math.Log10(high/low)), 7), 31)
	g, err := s.Responses(slices.Insert(floats.LogSpan(make([]float64, count), low, high), 0, 0))
	if err == nil {
		g.Weights = slices.Repeat([]float64{1 / float64(len(g.Omega))}, len(g.Omega))
	}
	return g, err
}

// Steps returns the responses to unit steps, indexed [time][node][input].
func (s *System) Steps(times []float64) ([][][]float64, error) {
	if _, err := s.StablePoles(); err != nil {
		return nil, err
	}
	steps, err := s.lti.Step(times)
	if _, _, unusable := numeric.FirstUnusable(times); err != nil || unusable || len(times) == 0 {
		return nil, errors.New("the times are empty, not finite or too large; give a list such as dsfkit.Span(-2, 20, 111)")
	}
	return steps, nil
}

// Network returns the exact Q and P at s = damping + iω.
func (s *System) Network(damping float64, omega []float64) (*Network, error) {
	if err := errors.Join(experiment.CheckOmega(omega), option.Range("the damping", damping, 0, 1e100)); err != nil {
		return nil, err
	}
	linked, driven := s.lti.Structure()
	if stray := s.strayInputs(driven); stray != "" {
		return nil, s.errorf("the system breaks the protocol, since P is not diagonal: %s; make each input reach one node alone, "+
			"or measure the hidden state that it spreads through", stray)
	}
	n := &Network{Nodes: slices.Clone(s.Nodes), Omega: append([]float64(nil), omega...), Damping: damping, Links: s.offDiagonal(linked)}
	n.Q, n.P = make([][]complex128, len(n.Links)), make([][]complex128, len(n.Nodes))
	place := list.Places(s.Nodes)
	for _, at := range points(damping, omega) {
		q, p, err := s.lti.StructureFunction(at)
		if err != nil {
			return nil, s.errorf("the system's Q and P have a pole at s = %s, since a node or a hidden state would not settle "+
				"with the other nodes held still; use other frequencies", phrase.Complex(at))
		}
		for k, link := range n.Links {
			n.Q[k] = append(n.Q[k], q[place[link.To]][place[link.From]])
		}
		for k := range p {
			n.P[k] = append(n.P[k], p[k][k])
		}
	}
	n.Weights = Weights(n.Q)
	return n, nil
}
