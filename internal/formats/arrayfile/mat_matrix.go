package arrayfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// The classes of a MAT file's arrays.
const (
	mxCell   = 1
	mxStruct = 2
	mxChar   = 4
	mxSparse = 5
	mxDouble = 6
	mxUint64 = 15
	mxOpaque = 17
)

// matrix reads one variable, or the fields of a structure. Within a structure
// or a cell array, name is given and the element has none.
func (r *matReader) matrix(e element, name string, depth int) ([]*Array, error) {
	const deepest = 8
	if e.kind != miMatrix {
		return nil, errMalformed
	}
	a, rest := &Array{Name: name, FromMATLAB: true}, e.data
	if len(rest) == 0 || depth > deepest {
		return r.unusable(a, "is empty or nested too deeply"), nil
	}
	class, size, isLogical, err := r.describe(a, &rest)
	switch {
	case err != nil:
		return nil, err
	case class == mxStruct && size == 1:
		return r.fields(a.Name, rest, depth)
	case size == 0 && class != mxOpaque:
		return r.unusable(a, "is empty"), nil
	case class == mxCell:
		return r.cells(a, rest, depth)
	case class == mxChar:
		err = r.readText(a, rest, size)
	case class == mxSparse || class >= mxDouble && class <= mxUint64:
		if a.Err = r.reserve(a, size, class == mxSparse); a.Err != nil {
			break
		}
		err = r.readValues(a, rest, int(size), class == mxSparse, isLogical)
		if infinite := a.checkFinite(); infinite != nil {
			a.Err = fmt.Errorf("%s, variable %q: %w", r.file, a.Name, infinite)
		}
	default:
		return r.unusable(a, "is a table, a string or another object"), nil
	}
	if err != nil { // the next variable starts where this one ends, whatever is in it
		a.Values, a.Err = nil, fmt.Errorf("%s, variable %q: %w", r.file, a.Name, err)
	}
	return []*Array{a}, nil
}

// reserve counts an array's values against the limit, or says why it is too large. A sparse one may be so in a tiny file.
func (r *matReader) reserve(a *Array, size float64, sparse bool) error {
	err := limit.CheckValues(r.values + size)
	if sparse {
		err = cmp.Or(limit.CheckResponses(slices.Min(a.Shape), 1), err)
	}
	if err != nil {
		return fmt.Errorf("%s, variable %q: %w", r.file, a.Name, err)
	}
	r.values += size
	return nil
}

func (r *matReader) unusable(a *Array, why string) []*Array {
	a.Err = fmt.Errorf("%s: variable %q %s, which cannot be read; "+
		"save numbers as a plain matrix (table2array) and names as a cell array (cellstr)", r.file, a.Name, why)
	return []*Array{a}
}

// describe reads an array's flags, shape and name.
func (r *matReader) describe(a *Array, rest *[]byte) (class int, size float64, isLogical bool, err error) {
	const logicalFlag, complexFlag = 0x200, 0x800
	flags, err := r.nextNumbers(rest)
	if err != nil || len(flags) == 0 {
		return 0, 0, false, errMalformed
	}
	class, a.Complex = int(flags[0])&0xff, int(flags[0])&complexFlag != 0
	size = 1
	if class != mxOpaque {
		shape, err := r.nextNumbers(rest)
		if err != nil || len(shape) < 2 || len(shape) > 32 || slices.ContainsFunc(shape, func(n float64) bool { return !(n >= 0 && n < 1<<31) }) {
			return 0, 0, false, errMalformed
		}
		for _, length := range shape {
			a.Shape = append(a.Shape, int(length))
			size *= float64(int(length))
		}
	}
	name, err := r.next(rest)
	a.Name = cmp.Or(a.Name, string(name.data))
	return class, size, int(flags[0])&logicalFlag != 0, err
}

func (r *matReader) readValues(a *Array, rest []byte, size int, sparse, logical bool) error {
	var parts [4][]float64 // a sparse matrix's rows and column starts, then the real and imaginary parts
	for k := range parts {
		if k < 2 && !sparse || k == 3 && !a.Complex {
			continue
		}
		e, err := r.next(&rest)
		if logical && sparse && k == 2 && len(e.data) <= len(parts[0]) {
			e.kind = miUint8 // MATLAB tags these bytes as doubles
		}
		if err == nil {
			parts[k], err = r.numbers(e)
		}
		if err != nil {
			return err
		}
	}
	rows, starts, re, im := parts[0], parts[1], parts[2], parts[3]
	badColumns := sparse && (len(a.Shape) != 2 || len(starts) != a.Shape[1]+1 || !slices.IsSorted(starts))
	if badColumns || a.Complex && len(im) != len(re) || !sparse && len(re) != size {
		return errMalformed
	}
	a.Values = make([]complex128, size)
	for k, column := 0, 0; k < len(re); k++ {
		at := k
		if sparse {
			for column < a.Shape[1] && starts[column+1] <= float64(k) {
				column++
			}
			if column == a.Shape[1] {
				break // room that was reserved and not used
			}
			if k >= len(rows) || !(rows[k] >= 0 && rows[k] < float64(a.Shape[0])) {
				return errMalformed
			}
			at = column*a.Shape[0] + int(rows[k])
		}
		a.Values[at] = complex(re[k], 0)
		if a.Complex {
			a.Values[at] = complex(re[k], im[k])
		}
	}
	a.reorderFromFortran()
	return nil
}

// readText reads a character matrix, with a name in each row.
func (r *matReader) readText(a *Array, rest []byte, size float64) error {
	e, err := r.next(&rest)
	switch {
	case err != nil:
		return err
	case len(e.data) == 0 && a.Shape[0] == 1: // MATLAB writes a blank so
		a.Text = []string{""}
		return nil
	case e.kind == miUTF8 && float64(len(e.data)) == size: // Octave's matrices are of bytes, and not of letters
		a.Text = list.Map(rowsOf(e.data, a.Shape[0]), func(row []byte) string { return unpadded(string(row)) })
		return nil
	}
	letters := []rune(string(e.data))
	if e.kind != miUTF8 {
		var codes []float64
		codes, err = r.numbers(e)
		letters = list.Map(codes, func(code float64) rune { return rune(code) })
	}
	if err != nil || len(letters) < a.Shape[0] {
		return errMalformed
	}
	a.Text = list.Map(rowsOf(letters, a.Shape[0]), func(row []rune) string { return unpadded(joinSurrogates(row)) })
	return nil
}

// rowsOf deals out items that were stored by columns.
func rowsOf[T any](items []T, height int) [][]T {
	rows := make([][]T, height)
	for k, item := range items {
		rows[k%height] = append(rows[k%height], item)
	}
	return rows
}

// cells reads a cell array of names as one list, and any other as "name{1}", "name{2}"…
func (r *matReader) cells(a *Array, rest []byte, depth int) (arrays []*Array, err error) {
	for k := 1; len(rest) > 0; k++ {
		found, err := r.member(&rest, fmt.Sprintf("%s{%d}", a.Name, k), depth)
		if err != nil {
			return nil, err
		}
		arrays = append(arrays, found...)
	}
	if slices.ContainsFunc(arrays, func(cell *Array) bool { return len(cell.Text) != 1 }) {
		return arrays, nil
	}
	a.Text = list.Map(arrays, func(cell *Array) string { return cell.Text[0] })
	return []*Array{a}, nil
}

func (r *matReader) fields(name string, rest []byte, depth int) (arrays []*Array, err error) {
	width, err := r.nextNumbers(&rest)
	if err != nil || len(width) != 1 || !(width[0] >= 1 && width[0] < 1<<16) {
		return nil, errMalformed
	}
	names, err := r.next(&rest)
	for field := range slices.Chunk(names.data, int(width[0])) {
		found, err := r.member(&rest, name+"."+strings.TrimRight(string(field), "\x00"), depth)
		if err != nil {
			return nil, err
		}
		arrays = append(arrays, found...)
	}
	return arrays, err
}

func (r *matReader) member(rest *[]byte, name string, depth int) ([]*Array, error) {
	const cost = 64 // in values, for the memory that even an empty member takes
	if r.values += cost; r.values > float64(limit.Values) {
		return nil, limit.CheckValues(r.values)
	}
	e, err := r.next(rest)
	if err != nil {
		return nil, err
	}
	return r.matrix(e, name, depth+1)
}

// joinSurrogates mends the letters that MATLAB stores as two codes.
func joinSurrogates(letters []rune) string {
	for k := 0; k+1 < len(letters); k++ {
		if letter := utf16.DecodeRune(letters[k], letters[k+1]); letter != unicode.ReplacementChar {
			letters = slices.Replace(letters, k, k+2, letter)
		}
	}
	return string(letters)
}
