package dsfkit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// check is repeated before each use, since the fields are open to change.
func (d *Data) check() error {
	if d == nil || len(d.Responses) == 0 || len(d.Responses[0]) == 0 {
		return errors.New("the data are empty; get them from Load or NewData, with at least one matrix of responses")
	}
	for _, check := range []func() error{d.checkNodes, d.checkFrequencies, d.checkResponses, d.checkMissing} {
		if err := check(); err != nil {
			return d.blame(err)
		}
	}
	return nil
}

// blame puts the data's files, if any, in front of an error.
func (d *Data) blame(err error) error { return blame(d.Files, err) }

func blame(files []string, err error) error {
	if len(files) == 0 || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", phrase.List(files), err)
}

func (d *Data) checkNodes() error {
	if len(d.Nodes) < 2 {
		return fmt.Errorf("the data have %s; a network needs at least two", phrase.Count(len(d.Nodes), "node"))
	}
	return checkNames(d.Nodes)
}

func checkNames(names []string) error {
	seen := map[string]bool{}
	for k, name := range names {
		if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return fmt.Errorf("node %d is called %q; give it a name of printable characters on one line", k+1, name)
		}
		if seen[name] {
			return fmt.Errorf("two nodes are called %q; give each its own name", name)
		}
		seen[name] = true
	}
	return nil
}

func (d *Data) checkFrequencies() error {
	if count := len(d.Responses); len(d.Omega) != count && (len(d.Omega) > 0 || count > 1) {
		return fmt.Errorf("there are responses at %d frequencies and omega lists %d; give each frequency in rad/s with %s", count, len(d.Omega), phrase.Option("omega", "Omega"))
	}
	if err := checkOmega(d.Omega); err != nil {
		return err
	}
	if !isFinite(d.Damping) || d.Damping < 0 {
		return fmt.Errorf("the damping is %g; it must be 0 or more", d.Damping)
	}
	if len(d.Weights) != len(d.Responses) {
		return fmt.Errorf("there are %s for %d frequencies; give one each", phrase.Count(len(d.Weights), "weight"), len(d.Responses))
	}
	for f, weight := range d.Weights {
		if !isFinite(weight) || weight < 1e-100 || weight > 1e100 {
			return fmt.Errorf("frequency %d has weight %g; weights must be positive, between 1e-100 and 1e100, so rescale them or leave that frequency out", f+1, weight)
		}
	}
	return nil
}

func checkOmega(grid []float64) error {
	for f, omega := range grid {
		if !isFinite(omega) || omega < 0 || f > 0 && omega <= grid[f-1] {
			return fmt.Errorf("frequency %d is %g; frequencies must rise from 0 or above, so sort them and any responses alike", f+1, omega)
		}
	}
	return nil
}

func (d *Data) checkResponses() error {
	if _, _, unusable := firstUnusable([][]float64{d.Control}); unusable || d.Control != nil && len(d.Control) != len(d.Nodes) {
		return errors.New("the control does not have a finite level for each node; give one each, or none")
	}
	for f, replicates := range d.Responses {
		if len(replicates) != d.replicates() {
			return fmt.Errorf("frequency %d has %s and the first has %d; give each the same number", f+1, phrase.Count(len(replicates), "replicate"), d.replicates())
		}
		for k, m := range replicates {
			err := d.checkPart(m.Re)
			if err == nil && m.Im != nil {
				err = d.checkPart(m.Im)
			}
			if err != nil {
				return fmt.Errorf("replicate %d%s: %w", k+1, d.atFrequency(f), err)
			}
		}
	}
	return nil
}

func (d *Data) checkPart(rows [][]float64) error {
	if err := checkShape(rows, len(d.Nodes), len(d.Nodes)); err != nil {
		return fmt.Errorf("%w for %d nodes; the matrix must be square, with a row and a column for each node", err, len(d.Nodes))
	}
	if i, j, found := firstUnusable(rows); found {
		return fmt.Errorf("the response of %s to perturbing %s is %g; every response must be a finite number below 1e300", d.Nodes[i], d.Nodes[j], rows[i][j])
	}
	return nil
}

// checkShape gives the start of a message.
func checkShape(rows [][]float64, height, width int) error {
	if len(rows) != height {
		return fmt.Errorf("it has %s", phrase.Count(len(rows), "row"))
	}
	for i, row := range rows {
		if len(row) != width {
			return fmt.Errorf("row %d has %s", i+1, phrase.Count(len(row), "value"))
		}
	}
	return nil
}

// firstUnusable finds an entry that is not finite, or would overflow in a sum.
func firstUnusable(rows [][]float64) (i, j int, found bool) {
	for i, row := range rows {
		if j := slices.IndexFunc(row, func(x float64) bool { return !(math.Abs(x) <= 1e300) }); j >= 0 {
			return i, j, true
		}
	}
	return 0, 0, false
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
