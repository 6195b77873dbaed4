package dsfkit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// maxStates keeps the n³ work on a system to seconds.
const maxStates = 2000

// System is a linear state-space model, dx/dt = Ax + Bu. Its first states are
// the measured nodes and the rest are hidden. Input j is the perturbation of
// node j. Get one from [NewSystem] or [LoadSystem].
type System struct {
	Nodes []string `json:"nodes"`
	// Hidden names the other states.
	Hidden []string `json:"hidden,omitempty"`
	// A[i][j] is the effect of state j on the rate of change of state i.
	A [][]float64 `json:"A"`
	// B[i][j] is the effect of input j on the rate of change of state i.
	B [][]float64 `json:"B"`
	// File is where the system was read from, if anywhere.
	File string `json:"file,omitempty"`
}

// NewSystem makes a system whose first states are the nodes. Further rows of a
// are hidden states, called h1, h2… With nil for b, input j drives node j alone.
func NewSystem(nodes []string, a, b [][]float64) (*System, error) {
	return (&System{Nodes: slices.Clone(nodes), A: cloneRows(a), B: cloneRows(b)}).completed()
}

func (s *System) completed() (*System, error) {
	if s.B == nil && len(s.A) <= maxStates {
		s.B = lti.DirectInputs(len(s.A), min(len(s.Nodes), len(s.A)))
	}
	if len(s.Hidden) == 0 {
		s.Hidden = nil
		for k := 1; len(s.Nodes)+len(s.Hidden) < min(len(s.A), maxStates+1); k++ {
			if name := fmt.Sprint("h", k); !slices.Contains(s.Nodes, name) {
				s.Hidden = append(s.Hidden, name)
			}
		}
	}
	if _, err := s.model(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *System) files() []string {
	if s.File == "" {
		return nil
	}
	return []string{s.File}
}

// model checks the system before each use, since the fields are open to change.
func (s *System) model() (*lti.System, error) {
	if s == nil {
		return nil, errors.New("the system is empty; get one from NewSystem or LoadSystem")
	}
	if err := s.check(); err != nil {
		return nil, blame(s.files(), err)
	}
	return lti.New(s.A, s.B)
}

func (s *System) check() error {
	states := slices.Concat(s.Nodes, s.Hidden)
	if len(s.Nodes) < 2 {
		return fmt.Errorf("the system names %s; list the measured states, at least two, as its nodes", phrase.Count(len(s.Nodes), "node"))
	}
	if len(states) > maxStates {
		return fmt.Errorf("the system has over %d states; reduce the model, or give its responses G instead", maxStates)
	}
	if err := checkNames(states); err != nil {
		return err
	}
	if err := checkShape(s.A, len(states), len(states)); err != nil {
		return fmt.Errorf("matrix A: %w for %d states; it must be square, with a row and a column for each node and then for each hidden state", err, len(states))
	}
	if err := checkShape(s.B, len(states), len(s.Nodes)); err != nil {
		return fmt.Errorf("matrix B: %w; it needs a row for each of the %d states and a column for each of the %d nodes, or leave it out to let each input drive its own node", err, len(states), len(s.Nodes))
	}
	for k, rows := range [][][]float64{s.A, s.B} {
		if i, j, found := firstUnusable(rows); found {
			return fmt.Errorf("matrix %c: row %d, column %d is missing or %g; every entry must be a finite number below 1e300", 'A'+k, i+1, j+1, rows[i][j])
		}
	}
	return nil
}

// stableModel is model for questions that only a stable system can answer.
func (s *System) stableModel() (*lti.System, error) {
	model, err := s.model()
	if err != nil {
		return nil, err
	}
	poles, err := model.Poles()
	if err == nil && !lti.Stable(poles) {
		err = fmt.Errorf("the system is not stable: it has a pole at %s, so its responses never settle; check the signs in A, whose diagonal is negative for states that decay", complexNumber(poles[0]))
	}
	return model, blame(s.files(), err)
}

// Poles returns the eigenvalues of A, slowest to decay first.
func (s *System) Poles() ([]complex128, error) {
	model, err := s.model()
	if err != nil {
		return nil, err
	}
	return model.Poles()
}

// Stable reports whether every response settles. An invalid system is not stable.
func (s *System) Stable() bool {
	_, err := s.stableModel()
	return err == nil
}

// Links returns the true structure: each pair joined directly or through hidden
// states alone. It includes links that have no steady-state gain.
func (s *System) Links() ([]Link, error) {
	model, err := s.model()
	if err != nil {
		return nil, err
	}
	q, _ := model.Structure()
	return s.offDiagonal(q), nil
}

// offDiagonal lists the marked entries [to][from], by From and then To.
func (s *System) offDiagonal(marked [][]bool) (links []Link) {
	for from := range marked {
		for to := range marked {
			if to != from && marked[to][from] {
				links = append(links, Link{s.Nodes[from], s.Nodes[to]})
			}
		}
	}
	return links
}
