package reading

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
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
	// designName is how GeneSPIDER's P is called, as a file, a sheet or a variable.
	designName = regexp.MustCompile(`^(P|(?i:design|perturbations?))([_ .-].*)?$|[_ .-]P$`)
)

// shortName is a variable's name without the structure that holds it.
func shortName(a *arrayfile.Array) string { return a.Name[strings.LastIndexByte(a.Name, '.')+1:] }

func namesOf(arrays []*arrayfile.Array) []string {
	return list.Map(arrays, func(a *arrayfile.Array) string { return a.Name })
}

// variablesOf gives each array of a file its role, by its name. With other files, one may hold a design alone.
func (r *Reader) variablesOf(s source, withOthers bool) (v *variables, err error) {
	v = &variables{file: s.file}
	var rest []*arrayfile.Array
	for _, a := range s.arrays {
		switch name := shortName(a); {
		case slices.Contains(r.Variables, a.Name):
			v.responses = append(v.responses, a)
		case namesName.MatchString(name) && a.Err != nil:
			r.Warnf("The nodes are called x1, x2… since their names could not be read: %v.", a.Err)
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
	switch absent := list.Without(r.Variables, namesOf(s.arrays)); {
	case v.responses == nil && rest == nil && v.design != nil:
	case absent != nil:
		err = fmt.Errorf("%s: there is no variable %q; give %s one of %s", s.file, absent[0], variableOption, phrase.List(namesOf(s.arrays)))
	case v.responses == nil:
		v.responses, err = chooseResponses(s.file, rest)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(v.responses, func(a, b *arrayfile.Array) int {
		return slices.Index(r.Variables, a.Name) - slices.Index(r.Variables, b.Name)
	})
	if unused := list.Without(rest, v.responses); unused != nil {
		r.Notef("%s: variables left out: %s.", s.file, phrase.List(namesOf(unused)))
	}
	return v, r.checkResponses(v)
}

// chooseResponses takes the only matrix, the one with a usual name, or a numbered set.
func chooseResponses(file string, arrays []*arrayfile.Array) ([]*arrayfile.Array, error) {
	if len(arrays) == 1 {
		return arrays, nil
	}
	named := list.Filter(arrays, func(a *arrayfile.Array) bool { return responseName.MatchString(shortName(a)) })
	matrices := list.Filter(arrays, func(a *arrayfile.Array) bool { _, isList := a.Reals(); return a.Values != nil && !isList })
	stem := func(a *arrayfile.Array) string { return strings.TrimRight(a.Name, "0123456789}") }
	for _, set := range [][]*arrayfile.Array{named, matrices} {
		differs := func(a *arrayfile.Array) bool { return stem(a) != stem(set[0]) || !slices.Equal(a.Shape, set[0].Shape) }
		if set != nil && !slices.ContainsFunc(set, differs) {
			return set, nil
		}
	}
	return nil, fmt.Errorf("%s: no one variable holds the responses; call it G, or pick among %s with %s",
		file, phrase.List(namesOf(arrays)), variableOption)
}

// checkResponses also turns lists of one length into the columns of a table.
func (r *Reader) checkResponses(v *variables) (err error) {
	var columns [][]float64
	for _, a := range v.responses {
		if a.Err != nil {
			return a.Err
		}
		if a.Text != nil {
			return fmt.Errorf("%s: it holds text, and responses of that type are not supported; save array.astype(float)", placeOf(v.file, a))
		}
		if column, ok := a.Reals(); ok && len(column) == len(v.responses[0].Values) {
			columns = append(columns, column)
		}
	}
	if len(columns) > 1 && len(columns) == len(v.responses) {
		v.frame, err = r.frameOf(table.FromColumns(v.file, namesOf(v.responses), columns))
	} else if len(v.responses) > 1 && len(columns) > 0 || len(columns) == 1 && len(columns[0]) > 1 {
		err = fmt.Errorf("%s: this is a list, or lists of unequal length; responses are a matrix, with a row and a column for each node",
			placeOf(v.file, v.responses[0]))
	}
	return err
}

func placeOf(file string, a *arrayfile.Array) string {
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
		return nil, fmt.Errorf("%s: a real list or matrix is needed here, and this has shape %v or is complex; save it as one",
			placeOf(file, a), a.Shape)
	}
	width := 1
	if len(a.Shape) == 2 {
		width = a.Shape[1]
	}
	values := matrixOf(a.Values, width, false).Re
	return &table.Table{File: placeOf(file, a), Title: cmp.Or(shortName(a), table.TitleOf(file)), Values: values}, nil
}

func matrixOf(values []complex128, width int, isComplex bool) (m numeric.Matrix) {
	m.Re = slices.Collect(slices.Chunk(cmplxs.Real(make([]float64, len(values)), values), width))
	if isComplex {
		m.Im = slices.Collect(slices.Chunk(cmplxs.Imag(make([]float64, len(values)), values), width))
	}
	return m
}
