// Package npyfile reads an array of finite numbers from a NumPy .npy file. It
// adds to npyio the checks that a user's file needs.
package npyfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/cmplx"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

// Array holds values in C order, whatever order the file had.
type Array struct {
	Shape   []int
	Values  []complex128
	Complex bool
}

// Matches reports whether content starts as a .npy file does.
func Matches(content []byte) bool { return bytes.HasPrefix(content, npy.Magic[:]) }

var readers = map[string]func(*npy.Reader) ([]complex128, error){
	"f4": readReal[float32], "f8": readReal[float64], "c8": readComplex[complex64], "c16": readComplex[complex128],
	"i1": readReal[int8], "i2": readReal[int16], "i4": readReal[int32], "i8": readReal[int64],
	"u1": readReal[uint8], "u2": readReal[uint16], "u4": readReal[uint32], "u8": readReal[uint64],
}

// Parse reads an array. Errors name the file, and the index if any.
func Parse(file string, content []byte) (array *Array, err error) {
	malformed := func(cause any) error {
		return fmt.Errorf("%s: not a valid .npy file (%v); write it again with numpy.save", file, cause)
	}
	defer func() {
		if recover() != nil { // npyio slices the header without checking it
			array, err = nil, malformed("its header is damaged")
		}
	}()
	if !Matches(content) || len(content) < 12 {
		return nil, malformed("it is empty or has no NumPy header")
	}
	if content[6] > 1 && int64(binary.LittleEndian.Uint32(content[8:])) > int64(len(content)) {
		return nil, malformed("its header is cut short")
	}
	rest := bytes.NewReader(content)
	reader, err := npy.NewReader(rest)
	if err != nil {
		return nil, malformed(err)
	}
	header := reader.Header.Descr
	kind := strings.Trim(header.Type, "'<>|=")
	read, supported := readers[kind]
	if !supported {
		return nil, fmt.Errorf("%s: arrays of type %.40q are not supported; save array.astype(float) or array.astype(complex)", file, strings.Trim(header.Type, "'"))
	}
	// npyio allocates what the header claims, and reads a short file as zeros.
	itemSize, _ := strconv.Atoi(kind[1:])
	size := float64(itemSize)
	for _, length := range header.Shape {
		if length <= 0 {
			return nil, fmt.Errorf("%s: the array is empty, with shape %v; save the array that holds the numbers", file, header.Shape)
		}
		size *= float64(length)
	}
	if size != float64(rest.Len()) {
		return nil, malformed(fmt.Sprintf("shape %v needs %.0f bytes of data and there are %d", header.Shape, size, rest.Len()))
	}

	array = &Array{Shape: header.Shape, Complex: kind[0] == 'c'}
	if array.Values, err = read(reader); err != nil {
		return nil, malformed(err)
	}
	if header.Fortran {
		array.reorderFromFortran()
	}
	for k, value := range array.Values {
		if cmplx.IsNaN(value) || cmplx.IsInf(value) {
			return nil, fmt.Errorf("%s: the entry at index %v is NaN or infinite; every entry needs a finite value, so fill it in or leave that replicate out", file, array.index(k))
		}
	}
	return array, nil
}

func (a *Array) index(offset int) []int {
	index := make([]int, len(a.Shape))
	for axis := len(a.Shape) - 1; axis >= 0; axis-- {
		index[axis], offset = offset%a.Shape[axis], offset/a.Shape[axis]
	}
	return index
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

func readReal[T float32 | float64 | int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64](r *npy.Reader) ([]complex128, error) {
	return readAs(r, func(x T) complex128 { return complex(float64(x), 0) })
}

func readComplex[T complex64 | complex128](r *npy.Reader) ([]complex128, error) {
	return readAs(r, func(x T) complex128 { return complex128(x) })
}

func readAs[T any](r *npy.Reader, widen func(T) complex128) ([]complex128, error) {
	var stored []T
	err := r.Read(&stored)
	values := make([]complex128, len(stored))
	for k, x := range stored {
		values[k] = widen(x)
	}
	return values, err
}
