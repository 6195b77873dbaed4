package dsfkit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var variableOption = phrase.Option("variable", "Variables")

// variables is the arrays of one file, by what they are for.
type variables struct {
	file                            string
	responses                       []*arrayfile.Array
	design, control, omega, weights *arrayfile.Array
	names                           []string
	// frame is set in place of the rest if the variables are the columns of a table.
	frame *table.Frame
}

var (
	responseName = regexp.MustCompile(`^((?i:responses?|data|levels|G_?t|G_?true)|[GY]([_ ].*)?)$`)
	controlName  = regexp.MustCompile(`^(?i:control|ctrl|basal|baseline|wt|wild_?type)$`)
	omegaName    = regexp.MustCompile(`^(w|(?i:omega|frequencies))$`)
	namesName    = regexp.MustCompile(`(?i)^(node|gene|protein)?_?(names?|labels?|s|list)$`)
)

// shortName is a variable's name without the structure that holds it.
func shortName(a *arrayfile.Array) string { return a.Name[strings.LastIndexByte(a.Name, '.')+1:] }

// sort gives each array of a file its role, by its name. With other files, one
// may hold a design alone.
func (l *loader) sort(s source, withOthers bool) (*variables, error) {
	v := &variables{file: s.file}
	var rest []*arrayfile.Array
	for _, a := range s.arrays {
		switch name := shortName(a); {
		case slices.Contains(l.Variables, a.Name):
			v.responses = append(v.responses, a)
		case namesName.MatchString(name) && a.Err != nil:
			l.warnings = append(l.warnings, fmt.Sprintf("The nodes are called x1, x2… since their names could not be read: %v.", a.Err))
		case namesName.MatchString(name) && a.Text != nil:
			v.names = a.Text
		case a.Err != nil || a.Text != nil || len(s.arrays) == 1 && !withOthers:
			rest = append(rest, a)
		case designName.MatchString(name) && v.design == nil:
			v.design = a
		case controlName.MatchString(name):
			v.control = a
		case omegaName.MatchString(name):
			v.omega = a
		case name == "weights":
			v.weights = a
		default:
			rest = append(rest, a)
		}
	}
	if v.responses == nil {
		var err error
		if v.responses, err = l.chooseResponses(v, rest); err != nil {
			return nil, err
		}
	} else if err := l.orderAsAsked(v, s); err != nil {
		return nil, err
	}
	if unused := namesOf(slices.DeleteFunc(rest, func(a *arrayfile.Array) bool { return slices.Contains(v.responses, a) })); unused != nil {
		l.notes = append(l.notes, fmt.Sprintf("%s: variables left out: %s.", s.file, phrase.List(unused)))
	}
	return v, l.checkResponses(v)
}

func namesOf(arrays []*arrayfile.Array) (names []string) {
	for _, a := range arrays {
		names = append(names, a.Name)
	}
	return names
}

func (l *loader) orderAsAsked(v *variables, s source) error {
	for _, name := range l.Variables {
		if !slices.Contains(namesOf(s.arrays), name) {
			return fmt.Errorf("%s: there is no variable %q; give %s one of %s", s.file, name, variableOption, phrase.List(namesOf(s.arrays)))
		}
	}
	slices.SortStableFunc(v.responses, func(a, b *arrayfile.Array) int {
		return slices.Index(l.Variables, a.Name) - slices.Index(l.Variables, b.Name)
	})
	return nil
}

// chooseResponses takes the only matrix, the one with a usual name, or a numbered set.
func (l *loader) chooseResponses(v *variables, arrays []*arrayfile.Array) ([]*arrayfile.Array, error) {
	if len(arrays) == 0 && v.design != nil {
		return nil, nil
	}
	if len(l.Variables) > 0 {
		return nil, l.orderAsAsked(v, source{file: v.file, arrays: arrays})
	}
	if len(arrays) == 1 {
		return slices.Clone(arrays), nil
	}
	matrices := slices.DeleteFunc(slices.Clone(arrays), func(a *arrayfile.Array) bool { _, isList := a.Reals(); return a.Values == nil || isList })
	named := slices.DeleteFunc(slices.Clone(arrays), func(a *arrayfile.Array) bool { return !responseName.MatchString(shortName(a)) })
	numbered := func(set []*arrayfile.Array) bool {
		stem := func(a *arrayfile.Array) string { return strings.TrimRight(a.Name, "0123456789}") }
		return len(set) > 0 && !slices.ContainsFunc(set, func(a *arrayfile.Array) bool { return stem(a) != stem(set[0]) || !slices.Equal(a.Shape, set[0].Shape) })
	}
	for _, set := range [][]*arrayfile.Array{named, matrices} {
		if numbered(set) {
			return set, nil
		}
	}
	return nil, fmt.Errorf("%s: no one variable holds the responses; call it G, or pick among %s with %s", v.file, phrase.List(namesOf(arrays)), variableOption)
}

// checkResponses also turns lists of one length into the columns of a table.
func (l *loader) checkResponses(v *variables) (err error) {
	var columns [][]float64
	for _, a := range v.responses {
		if a.Err != nil {
			return a.Err
		}
		if a.Text != nil {
			return fmt.Errorf("%s: it holds text, and responses of that type are not supported; save array.astype(float)", describeArray(v.file, a))
		}
		if list, ok := a.Reals(); ok && len(list) == len(v.responses[0].Values) {
			columns = append(columns, list)
		}
	}
	if len(columns) > 1 && len(columns) == len(v.responses) {
		v.frame, err = table.FromColumns(v.file, namesOf(v.responses), columns).Frame(l.forTables())
	} else if len(v.responses) > 1 && len(columns) > 0 || len(columns) == 1 && len(columns[0]) > 1 {
		err = fmt.Errorf("%s: this is a list, or lists of unequal length; responses are a matrix, with a row and a column for each node", describeArray(v.file, v.responses[0]))
	}
	return err
}

func describeArray(file string, a *arrayfile.Array) string {
	if a.Name == "" {
		return file
	}
	return fmt.Sprintf("%s, variable %q", file, a.Name)
}

// arrayTable returns a real list or matrix as a table.
func arrayTable(file string, a *arrayfile.Array) (*table.Table, error) {
	if a.Err != nil {
		return nil, a.Err
	}
	if a.Complex || len(a.Shape) > 2 || a.Values == nil {
		return nil, fmt.Errorf("%s: a real list or matrix is needed here, and this has shape %v or is complex; save it as one", describeArray(file, a), a.Shape)
	}
	t, width := &table.Table{File: describeArray(file, a), Title: cmp.Or(shortName(a), table.TitleOf(file))}, 1
	if len(a.Shape) == 2 {
		width = a.Shape[1]
	}
	for row := range slices.Chunk(a.Values, width) {
		t.Values = append(t.Values, cmplxs.Real(make([]float64, width), row))
	}
	return t, nil
}
