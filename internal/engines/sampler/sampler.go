// Package sampler is the default method: a Bayesian model of the readings, averaged over networks
// by Markov chain Monte Carlo. docs/method.md states the model. Nodes are indices.
package sampler

import (
	"errors"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
)

// ErrOverflow says that the numbers left the range of double precision.
var ErrOverflow = errors.New("the default method cannot weigh these responses, since their sizes differ too widely")

// Status is what is known of a link beforehand.
type Status int8

// The statuses, in rising order of belief.
const (
	unsought Status = iota - 2 // and not reported
	Forbidden
	Open
	Required
)

// Options say what is known beforehand.
type Options struct {
	Required, Forbidden []search.Link
	Expected            []Expectation
	// Feedback lists the shares of feedback noise to consider, from 0 to 1. Nil is any.
	Feedback []float64
	// Linear rules out departures from proportion.
	Linear bool
	Seed   uint64
	// Sweeps is the most that each chain may make after its warm-up. The default falls with the size of the problem.
	Sweeps int
	// Brief stops after one group's shortest run, whether or not its chains agree. It is for the many fits of a plan.
	Brief bool
	// panelSize, if set, is how many readouts are fitted together, in place of a number that suits the data.
	panelSize int
}

// Sampler holds the data of each frequency, with the nodes in an order of its own.
type Sampler struct {
	Options
	// order gives each node its number in the responses, origins each source, as in [Draw], and columns each condition.
	order, origins, columns []int
	data                    []*data
	status                  [][]Status // [to][from]
	expected                expectations
	// targets and largestDoses are those of a design.
	targets      []target
	largestDoses []float64
	// ends lists where in the order the core and each panel of readouts end.
	ends []int
	// hasNoSource says that no node may act on another.
	hasNoSource bool
}

// New prepares to sample responses. It keeps no part of g.
func New(g *responses.G, options Options) *Sampler {
	s := &Sampler{Options: options}
	if s.Feedback == nil && g.Errors != nil { // which are those of single readings, and so additive
		s.Feedback = []float64{0}
	} else if s.Feedback == nil {
		s.Feedback = []float64{0, 0.25, 0.5, 0.75, 1}
	}
	if g.Design != nil {
		s.useDesign(g)
	} else {
		s.order = canonicalOrder(g)
		s.origins, s.columns, s.ends = s.order, s.order, []int{len(s.order)}
		for f, pooled := range g.Pool(s.order, strength.ByAllNodes) {
			s.data = append(s.data, newData(g, f, s.order, pooled))
		}
	}
	if g.Errors != nil && slices.Max(s.Feedback) == 0 {
		s.useErrors(g)
	}
	s.useKnowledge()
	return s
}

func (s *Sampler) useKnowledge() {
	row, column := list.Places(s.order), list.Places(s.origins[:s.data[0].sources+s.data[0].learntInputs])
	s.status = linalg.NewMatrix[Status](len(s.order), len(s.origins))
	for status, links := range map[Status][]search.Link{Required: s.Required, Forbidden: s.Forbidden} {
		for _, link := range links {
			if from, isSource := column[link.From]; isSource {
				s.status[row[link.To]][from] = status
			}
		}
	}
	for i := range s.data[0].sources {
		s.status[i][i] = Forbidden
	}
	for i := 0; i < len(s.status) && s.hasNoSource; i++ {
		s.status[i][0] = unsought
	}
	s.restrictInputs()
	s.expected = make(expectations, len(s.order))
	for _, e := range s.Expected {
		if from, isSource := column[e.From]; isSource {
			if s.expected[row[e.To]] == nil {
				s.expected[row[e.To]] = make([]Expectation, len(s.origins))
			}
			s.expected[row[e.To]][from] = e
		}
	}
	// Nothing could tell of a link between two nodes that are both unmeasured.
	for _, to := range s.data[0].unmeasured {
		for _, from := range s.data[0].unmeasured {
			if from < s.data[0].sources && s.status[to][from] == Open {
				s.status[to][from] = unsought
			}
		}
	}
}
