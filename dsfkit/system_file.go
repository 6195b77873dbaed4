package dsfkit

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
)

// LoadSystem reads a system from a JSON file such as
//
//	{"nodes": ["a", "b"], "A": [[-1, 0, 0], [0, -1, 2], [1, 0, -1]]}
//
// which may also hold "B", and "hidden" with the names of the other states. A
// "C" must be [I 0] and a "D" zero. With "B" or "C", "nodes" may be left out.
// A MAT or .npz file with variables of those names will do too.
func LoadSystem(file string) (*System, error) {
	model, err := LoadModel(file)
	if system, ok := model.(*System); ok || err != nil {
		return system, err
	}
	return nil, fmt.Errorf("%s: this holds responses or a result, not a system; write one as JSON like %s, or save A and B in a MAT or .npz file", file, systemExample)
}

const systemExample = `{"nodes": ["a", "b"], "A": [[-1, 0], [2, -1]]}`

// plainRows reads null as NaN, for the checks to refuse; a float64 would read it as 0.
func plainRows(rows [][]*float64) (plain [][]float64) {
	for i, row := range rows {
		plain = append(plain, slices.Repeat([]float64{math.NaN()}, len(row)))
		for k, entry := range row {
			if entry != nil {
				plain[i][k] = *entry
			}
		}
	}
	return plain
}

func parseSystem(file string, content []byte) (*System, error) {
	if !jsonfile.Matches(content) {
		return nil, fmt.Errorf("%s: a system is a JSON object; write it like %s", file, systemExample)
	}
	var fields map[string]json.RawMessage
	if err := jsonfile.Decode(file, content, &fields); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains([]string{"nodes", "hidden", "a", "b", "c", "d", "file", "description"}, strings.ToLower(name)) {
			return nil, fmt.Errorf(`%s: a system has no field %.40q; it has "nodes" and "A", and perhaps "hidden", "B", "C", "D" and "description"`, file, name)
		}
	}
	var read struct {
		Nodes, Hidden []string
		A, B, C, D    [][]*float64
	}
	if err := jsonfile.Decode(file, content, &read); err != nil {
		return nil, err
	}
	s := &System{Nodes: read.Nodes, Hidden: read.Hidden, A: plainRows(read.A), B: plainRows(read.B), File: file}
	return s.withOutputs(plainRows(read.C), plainRows(read.D))
}

// systemAmong returns nil unless arrays hold A, and B, C or the nodes' names, but no responses.
func systemAmong(from source) (*System, error) {
	s, matrices := &System{File: from.file}, map[string][][]float64{}
	for _, a := range from.arrays {
		switch name := shortName(a); {
		case responseName.MatchString(name):
			return nil, nil
		case namesName.MatchString(name):
			s.Nodes = a.Text
		case name == "hidden":
			s.Hidden = a.Text
		case slices.Contains([]string{"A", "B", "C", "D"}, name):
			t, err := arrayTable(from.file, a)
			if err != nil {
				return nil, err
			}
			matrices[name] = t.Values
		}
	}
	if s.A, s.B = matrices["A"], matrices["B"]; s.A == nil || len(matrices) == 1 && s.Nodes == nil {
		return nil, nil
	}
	return s.withOutputs(matrices["C"], matrices["D"])
}

func (s *System) withOutputs(c, d [][]float64) (*System, error) {
	if s.Nodes == nil && len(s.B) > 0 {
		s.Nodes = experiment.DefaultNames(len(s.B[0]))
	} else if s.Nodes == nil {
		s.Nodes = experiment.DefaultNames(len(c))
	}
	if _, err := s.completed(); err != nil {
		return nil, err
	}
	if err := s.checkOutputs(c, d); err != nil {
		return nil, blame(s.files(), err)
	}
	return s, nil
}

// checkOutputs accepts the C and D of other tools where they say nothing new.
func (s *System) checkOutputs(c, d [][]float64) error {
	if c != nil && !slices.EqualFunc(linalg.Transpose(lti.DirectInputs(len(s.A), len(s.Nodes))), c, slices.Equal) {
		return fmt.Errorf("matrix C is not [I 0] with %d rows; reorder or transform the states so that the measured ones come first", len(s.Nodes))
	}
	if slices.ContainsFunc(slices.Concat(d...), func(x float64) bool { return x != 0 }) {
		return errors.New("matrix D is not zero, and the method has no place for inputs that bypass the states; model that path as a fast state")
	}
	return nil
}
