// Package arrayfile reads arrays from NumPy's .npy and .npz files, MATLAB's MAT
// files of version 5 to 7.3, and GeneSPIDER's JSON.
package arrayfile

import (
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

// Array holds values in C order, whatever order the file had. NaN stands for a missing one.
type Array struct {
	// Name is the variable's, in a file of several.
	Name    string
	Shape   []int
	Values  []complex128
	Complex bool
	// FromMATLAB says that the axes may be in MATLAB's usual order, with a matrix's first.
	FromMATLAB bool
	// Text is set in place of Values in a list of names.
	Text []string
	// Err, if set, says why this variable cannot be used. The file's others still can.
	Err error
}

// Reals returns the values of a real array with at most one axis longer than 1.
func (a *Array) Reals() (values []float64, ok bool) {
	if a.Complex || len(a.Values) == 0 || len(a.Values) > 1 && !slices.Contains(a.Shape, len(a.Values)) {
		return nil, false
	}
	return list.Map(a.Values, func(value complex128) float64 { return real(value) }), true
}

// MatricesFirst returns an array of shape (p, p, …) with those two axes moved to the end.
func (a *Array) MatricesFirst() *Array {
	moved := *a
	moved.Shape, moved.Values = slices.Concat(a.Shape[2:], a.Shape[:2]), make([]complex128, len(a.Values))
	size := a.Shape[0] * a.Shape[1]
	count := len(a.Values) / size
	for k, value := range a.Values {
		moved.Values[k%count*size+k/count] = value
	}
	return &moved
}

func (a *Array) checkFinite() error {
	offset := slices.IndexFunc(a.Values, cmplx.IsInf)
	if offset < 0 {
		return nil
	}
	index := make([]int, len(a.Shape))
	for axis := len(a.Shape) - 1; axis >= 0; axis-- {
		index[axis], offset = offset%a.Shape[axis], offset/a.Shape[axis]
	}
	return fmt.Errorf("the entry at index %v, counted from 0, is infinite; "+
		"check for a division by zero, or make it NaN if there is no value", index)
}

func (a *Array) reorderFromFortran() {
	ordered := make([]complex128, len(a.Values))
	for from, value := range a.Values {
		to := 0
		for _, length := range a.Shape {
			to, from = to*length+from%length, from/length
		}
		ordered[to] = value
	}
	a.Values = ordered
}

// unpadded drops what fills a name up to a fixed width.
func unpadded(name string) string { return strings.TrimSpace(strings.TrimRight(name, "\x00")) }
