package reading

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/support/list"
)

// SystemExample shows how a system is written.
const SystemExample = `{"nodes": ["a", "b"], "A": [[-1, 0], [2, -1]]}`

// StateSpace is a system as read, with nil for what the file leaves out.
type StateSpace struct {
	Nodes, Hidden []string
	A, B, C, D    [][]float64
}

// Model holds one of the three things that a file of noise-free responses can be.
type Model struct {
	Result     []byte // JSON
	System     *StateSpace
	Experiment *experiment.Experiment
}

// Model reads a saved result, a system or responses.
func (r *Reader) Model(file string) (Model, error) { return withFile(r, file, r.model) }

func (r *Reader) model(opened *formats.File) (m Model, err error) {
	if file := opened.Name; opened.IsJSON() {
		content, err := opened.Bytes()
		if err != nil {
			return m, err
		}
		var probe struct{ Network json.RawMessage }
		if err := jsonfile.Decode(file, content, &probe); err != nil || probe.Network != nil {
			return Model{Result: content}, err
		}
		m.System, err = parseSystem(file, content)
		return m, err
	}
	s, err := r.parse(opened, r.Sheets)
	if err == nil {
		m.System, err = systemAmong(s)
	}
	if err == nil && m.System == nil {
		m.Experiment, err = r.only(r.describe([]source{s}))
	}
	return m, err
}

// named gives default names to nodes that have none, and counts them by B or else by C.
func (s *StateSpace) named() *StateSpace {
	if s.Nodes == nil && len(s.B) > 0 {
		s.Nodes = experiment.DefaultNames(len(s.B[0]))
	} else if s.Nodes == nil {
		s.Nodes = experiment.DefaultNames(len(s.C))
	}
	return s
}

func parseSystem(file string, content []byte) (*StateSpace, error) {
	if !jsonfile.Matches(content) {
		return nil, fmt.Errorf("%s: a system is a JSON object; write it like %s", file, SystemExample)
	}
	var fields map[string]json.RawMessage
	if err := jsonfile.Decode(file, content, &fields); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains([]string{"nodes", "hidden", "a", "b", "c", "d", "file", "description"}, strings.ToLower(name)) {
			return nil, fmt.Errorf(`%s: a system has no field %.40q; it has "nodes" and "A", and perhaps "hidden", "B", "C", "D" and "description"`,
				file, name)
		}
	}
	var read struct {
		Nodes, Hidden []string
		A, B, C, D    [][]*float64
	}
	// A float64 would read null as 0. NaN leaves it for the checks to refuse.
	plain := func(rows [][]*float64) [][]float64 {
		return list.MapRows(rows, func(entry *float64) float64 { return *cmp.Or(entry, new(math.NaN())) })
	}
	err := jsonfile.Decode(file, content, &read)
	return (&StateSpace{read.Nodes, read.Hidden, plain(read.A), plain(read.B), plain(read.C), plain(read.D)}).named(), err
}

// systemAmong returns nil unless arrays hold A, and B, C or the nodes' names, but no responses.
func systemAmong(from source) (*StateSpace, error) {
	s := &StateSpace{}
	matrices := map[string]*[][]float64{"A": &s.A, "B": &s.B, "C": &s.C, "D": &s.D}
	for _, a := range from.arrays {
		switch name := shortName(a); {
		case responseName.MatchString(name):
			return nil, nil
		case namesName.MatchString(name):
			s.Nodes = a.Text
		case name == "hidden":
			s.Hidden = a.Text
		case matrices[name] != nil:
			t, err := arrayTable(from.file, a)
			if err != nil {
				return nil, err
			}
			*matrices[name] = t.Values
		}
	}
	if s.A == nil || s.B == nil && s.C == nil && s.D == nil && s.Nodes == nil {
		return nil, nil
	}
	return s.named(), nil
}
