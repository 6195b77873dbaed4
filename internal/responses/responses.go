// Package responses derives G from an experiment: it compares samples with their controls,
// transforms time courses, fills in missing cells and evens out the strengths of replicates.
package responses

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// G holds estimates of how each node responds to the perturbation of each, or with a design to each condition; see dsfkit.Data.
type G struct {
	Nodes []string
	// Matrices is indexed [frequency][replicate].
	Matrices       [][]numeric.Matrix
	Omega, Weights []float64
	Damping        float64
	Missing        []Cell
	Transform      Transform
	Rescaled       bool
	Control        []float64
	Design         *Design
	// Errors, if set, holds standard errors [replicate][node][column], with 0 for one that is unknown.
	Errors   [][][]float64
	InCycles bool
	// Records holds the time courses that the matrices were estimated from, if any. Nothing changes their numbers, so copies share them.
	Records []experiment.Record
	experiment.Account
}

// Replicates returns their number.
func (g *G) Replicates() int { return len(g.Matrices[0]) }

// IsComplex reports whether any matrix has an imaginary part.
func (g *G) IsComplex() bool {
	return slices.ContainsFunc(slices.Concat(g.Matrices...), func(m numeric.Matrix) bool { return m.Im != nil })
}

// Real returns the real parts, without copying them.
func (g *G) Real() [][][][]float64 {
	return list.MapRows(g.Matrices, func(m numeric.Matrix) [][]float64 { return m.Re })
}

// Complex returns the responses as complex numbers.
func (g *G) Complex() [][][][]complex128 { return list.MapRows(g.Matrices, numeric.Matrix.Complex) }

// Clone returns a copy that shares nothing but the records.
func (g *G) Clone() *G {
	c := *g
	c.Nodes, c.Omega, c.Weights = slices.Clone(g.Nodes), slices.Clone(g.Omega), slices.Clone(g.Weights)
	c.Missing, c.Control, c.Account = slices.Clone(g.Missing), slices.Clone(g.Control), g.Copy()
	c.Matrices, c.Design = list.MapRows(g.Matrices, numeric.Matrix.Clone), g.Design.Clone()
	c.Errors = list.Map(g.Errors, numeric.Clone)
	return &c
}

// Mean averages the real parts at the first frequency. A replicate that pushes its node the other way counts reversed.
func (g *G) Mean() [][]float64 {
	mean, replicates := linalg.NewMatrix[float64](len(g.Nodes), g.Width()), g.Matrices[0]
	for _, m := range replicates {
		for j := range g.Width() {
			share := 1 / float64(len(replicates))
			if g.Design == nil && m.Re[j][j]*replicates[0].Re[j][j] < 0 {
				share = -share
			}
			for i, row := range mean {
				row[j] += share * m.Re[i][j]
			}
		}
	}
	return mean
}

// Factorise prepares the responses for the paper's searches.
func (g *G) Factorise(ctx context.Context, threads int) (*search.Problem, error) {
	if g.IsComplex() {
		return search.NewProblemWith(ctx, g.Complex(), g.Weights, threads)
	}
	return search.NewProblemWith(ctx, g.Real(), g.Weights, threads)
}

// AtFrequency is the " at ω = …" of a message, and empty at steady state.
func (g *G) AtFrequency(f int) string {
	if len(g.Omega) == 0 {
		return ""
	}
	return " at " + Point(g.Damping, g.Omega[f])
}

// Point words a frequency, or with damping the s that it is part of.
func Point(damping, omega float64) string {
	if damping > 0 {
		return "s = " + phrase.Complex(complex(damping, omega))
	}
	return "ω = " + phrase.Number(omega)
}

// Names lists nodes, for a message.
func (g *G) Names(nodes []int) string { return phrase.List(list.Pick(g.Nodes, nodes)) }

// Name gives a link its nodes' names.
func (g *G) Name(link search.Link) experiment.Link {
	return experiment.Link{From: g.Nodes[link.From], To: g.Nodes[link.To]}
}

// Indices is the inverse of Name.
func (g *G) Indices(links []experiment.Link) ([]search.Link, error) {
	place, indexed := list.Places(g.Nodes), make([]search.Link, len(links))
	for k, link := range links {
		from, hasFrom := place[link.From]
		to, hasTo := place[link.To]
		if !hasFrom || !hasTo || from == to {
			return nil, g.Errorf("the link %q → %q does not join two of the nodes; choose two of %s", link.From, link.To, phrase.List(g.Nodes))
		}
		indexed[k] = search.Link{From: from, To: to}
	}
	return indexed, nil
}

// Structure is Indices for a set of links, which holds none twice.
func (g *G) Structure(links []experiment.Link) ([]search.Link, error) {
	if link, repeated := list.FirstRepeat(links); repeated {
		return nil, fmt.Errorf("the link %s is listed twice; list it once", link)
	}
	return g.Indices(links)
}

// Check refuses responses that the engines could not use. Those derived from an
// experiment pass; it is for those that a program made, or could have changed.
func (g *G) Check() error {
	if err := g.CheckLayout(); err != nil {
		return err
	}
	if err := cmp.Or(experiment.CheckNodes(g.Nodes), experiment.CheckFrequencies(len(g.Matrices), g.Omega, g.Weights)); err != nil {
		return g.Blame(err)
	}
	if !numeric.IsFinite(g.Damping) || g.Damping < 0 {
		return g.Errorf("the damping is %g; it must be 0 or more", g.Damping)
	}
	if _, _, unusable := numeric.FirstUnusable(g.Control); unusable || g.Control != nil && len(g.Control) != len(g.Nodes) {
		return g.Errorf("the control does not have a finite level for each node; give one each, or none")
	}
	for f, replicates := range g.Matrices {
		for k, m := range replicates {
			err := g.checkPart(m.Re)
			if err == nil && m.Im != nil {
				err = g.checkPart(m.Im)
			}
			if err != nil {
				return g.Errorf("replicate %d%s: %w", k+1, g.AtFrequency(f), err)
			}
		}
	}
	for _, r := range g.Records {
		if err := r.Check(g.Nodes); err != nil {
			return err
		}
	}
	return g.Blame(g.checkErrors())
}

// CheckLayout is the part of Check that describing the responses needs. It looks at no number.
func (g *G) CheckLayout() error {
	if g == nil || len(g.Matrices) == 0 || len(g.Matrices[0]) == 0 {
		return errors.New("the data are empty; get them from Load or NewData, with at least one matrix of responses")
	}
	for f, replicates := range g.Matrices {
		if len(replicates) != g.Replicates() {
			return g.Errorf("frequency %d has %s and the first has %d; give each the same number",
				f+1, phrase.Count(len(replicates), "replicate"), g.Replicates())
		}
	}
	if g.Design != nil {
		if len(g.Matrices) > 1 || g.Omega != nil || g.IsComplex() {
			return g.Errorf("responses with a design must be steady states; leave out the design, or the frequencies")
		}
		if err := g.Design.check(len(g.Nodes), g.Replicates()); err != nil {
			return g.Blame(err)
		}
	}
	for _, c := range g.Missing {
		if !g.Has(c) {
			return g.Errorf("the missing cell %+v lies outside the responses; load the data again", c)
		}
	}
	if g.Design == nil && len(g.Missing) > (g.Replicates()-1)*len(g.Nodes)*len(g.Nodes) {
		return g.Errorf("too many cells are listed as missing; load the data again")
	}
	return nil
}

func (g *G) checkPart(rows [][]float64) error {
	if err := numeric.CheckShape(rows, len(g.Nodes), g.Width()); err != nil && g.Design != nil {
		return fmt.Errorf("%w; the matrix needs a row for each node and a column for each condition", err)
	} else if err != nil {
		return fmt.Errorf("%w for %d nodes; the matrix must be square, with a row and a column for each node", err, len(g.Nodes))
	}
	if i, j, found := numeric.FirstUnusable(rows...); found {
		return g.errUnusable(i, j, rows[i][j])
	}
	return nil
}

func (g *G) errUnusable(node, input int, response float64) error {
	return fmt.Errorf("the response of %s to perturbing %s is %g; every response must be a finite number below 1e300",
		g.Nodes[node], g.Columns()[input], response)
}
