package dynamics

import (
	"context"

	"github.com/dsfkit/dsf/internal/support/list"
)

// pass is one simulation of a run. Its columns are the derivatives by the run's unknowns, by the parameters
// if they are wanted, then the course itself, and last the derivatives by the candidates' weights.
type pass struct {
	*flow
	*run
	dose        float64
	ramps       bool
	inputLevels []float64
}

// newPass has the course alone, in one of its columns.
func (r *records) newPass(n *run, e *equations, unknowns []float64, course, width int, tolerance float64) *pass {
	p := &pass{flow: newFlow(e, width, course, tolerance), run: n, dose: 1, ramps: r.Ramps, inputLevels: make([]float64, e.nodes)}
	for j, input := range n.Inputs {
		if input != nil && r.startOf(n) != fromZero {
			p.inputLevels[j] = input[0]
		}
	}
	for k, unknown := range unknowns {
		if n.hasDose {
			p.dose += unknown
		} else {
			p.row(k)[course] = unknown
		}
	}
	return p
}

func (r *records) differentiate(
	n *run, e *equations, unknowns []float64, slopes [][]term, candidates []candidate, tolerance float64,
) *pass {
	own := len(unknowns)
	course := own + len(slopes)
	p := r.newPass(n, e, unknowns, course, course+1+len(candidates), tolerance)
	for k := range own {
		if !n.hasDose {
			p.row(k)[k] = 1
			continue
		}
		for _, t := range list.Filter(e.terms, func(t term) bool { return t.signal >= e.states }) {
			p.drive(e, k, t)
		}
	}
	for k, terms := range slopes {
		for _, t := range terms {
			p.drive(e, own+k, t)
		}
	}
	type stage struct {
		place int
		rate  float64
	}
	filters := map[stage]int{}
	for k, c := range candidates {
		place := p.place(e, e.signalOf(c.node, c.source))
		for range c.lags {
			if filters[stage{place, c.rate}] == 0 {
				filters[stage{place, c.rate}] = p.filter(place, c.rate)
			}
			place = filters[stage{place, c.rate}]
		}
		p.single = append(p.single, term{c.node*p.width + course + 1 + k, place, 1})
	}
	return p
}

// each visits every time, with the flow there.
func (p *pass) each(ctx context.Context, visit func(k int)) {
	for k, time := range p.Times {
		if k%1024 == 0 && ctx.Err() != nil {
			return
		}
		if k > 0 && time > p.Times[k-1] {
			for j, input := range p.Inputs {
				if input == nil {
					continue
				}
				held := input[k-1]
				if p.ramps && p.isSmooth[j] {
					held = (held + input[k]) / 2
				}
				p.values[p.inputs+j] = p.dose * (held - p.inputLevels[j])
			}
			p.advance(time - p.Times[k-1])
		}
		visit(k)
	}
}
