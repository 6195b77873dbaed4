package arrayfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// IsNPY reports whether content starts as a .npy file does.
func IsNPY(content []byte) bool { return bytes.HasPrefix(content, npy.Magic[:]) }

var readers = map[string]func(*npy.Reader) ([]complex128, error){
	"f4": readReal[float32], "f8": readReal[float64], "c8": readComplex[complex64], "c16": readComplex[complex128],
	"i1": readReal[int8], "i2": readReal[int16], "i4": readReal[int32], "i8": readReal[int64],
	"b1": readTruths, "u1": readReal[uint8], "u2": readReal[uint16], "u4": readReal[uint32], "u8": readReal[uint64],
}

// ParseNPY reads a NumPy array, with the checks that npyio leaves out. Errors name
// the file, and the index if any.
func ParseNPY(file string, content []byte) (array *Array, err error) {
	malformed := func(cause any) error {
		return fmt.Errorf("%s: not a valid .npy file (%v); write it again with numpy.save", file, cause)
	}
	header, data, err := splitNPY(content)
	if err != nil {
		return nil, malformed(err)
	}
	kind := header.dtype
	if strings.ContainsRune("<>|=", rune(kind[0])) {
		kind = kind[1:]
	}
	read, supported := readers[kind]
	isText := strings.HasPrefix(kind, "U") || strings.HasPrefix(kind, "S")
	if !supported && !isText {
		return nil, fmt.Errorf("%s: arrays of type %.40q are not supported; save array.astype(float) or array.astype(complex), "+
			"and names as array.astype(str)", file, header.dtype)
	}
	// npyio allocates what the header claims, and reads a short file as zeros.
	itemSize, _ := strconv.Atoi(kind[1:])
	if kind[0] == 'U' {
		itemSize *= 4
	}
	size := float64(itemSize)
	for _, length := range header.shape {
		if length <= 0 {
			return nil, fmt.Errorf("%s: the array is empty, with shape %v; save the array that holds the numbers", file, header.shape)
		}
		size *= float64(length)
	}
	if size != float64(len(data)) {
		return nil, malformed(fmt.Sprintf("shape %v needs %.0f bytes of data and there are %d", header.shape, size, len(data)))
	}
	if itemSize <= 0 {
		return nil, malformed("its items have no size")
	}
	if err := limit.CheckValues(size / float64(itemSize)); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}

	array = &Array{Shape: header.shape, Complex: kind[0] == 'c'}
	if isText {
		array.Text = readNames(data, itemSize, header.dtype)
		return array, nil
	}
	if header.dtype == "<f8" {
		array.Values = readDoubles(data)
	} else {
		reader, err := npy.NewReader(io.MultiReader(bytes.NewReader(header.flat(len(data)/itemSize)), bytes.NewReader(data)))
		if err == nil {
			array.Values, err = read(reader)
		}
		if err != nil {
			return nil, malformed(err)
		}
	}
	if header.fortran {
		array.reorderFromFortran()
	}
	if err := array.checkFinite(); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return array, nil
}

// readDoubles reads NumPy's default type several times faster than npyio does.
func readDoubles(data []byte) []complex128 {
	values := make([]complex128, len(data)/8)
	for k := range values {
		values[k] = complex(math.Float64frombits(binary.LittleEndian.Uint64(data[8*k:])), 0)
	}
	return values
}

type realNumber interface {
	float32 | float64 | int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64
}

func readReal[T realNumber](r *npy.Reader) ([]complex128, error) {
	return readAs(r, func(x T) complex128 { return complex(float64(x), 0) })
}

func readComplex[T complex64 | complex128](r *npy.Reader) ([]complex128, error) {
	return readAs(r, func(x T) complex128 { return complex128(x) })
}

func readAs[T any](r *npy.Reader, widen func(T) complex128) ([]complex128, error) {
	var stored []T
	err := r.Read(&stored)
	return list.Map(stored, widen), err
}

func readTruths(r *npy.Reader) ([]complex128, error) {
	return readAs(r, func(x bool) complex128 {
		if x {
			return 1
		}
		return 0
	})
}

// readNames reads fixed-width bytes, or UTF-32 if the type has a U.
func readNames(data []byte, itemSize int, dtype string) (names []string) {
	var order binary.ByteOrder = binary.LittleEndian
	if strings.Contains(dtype, ">") {
		order = binary.BigEndian
	}
	for item := range slices.Chunk(data, itemSize) {
		name := string(item)
		if strings.Contains(dtype, "U") {
			name = string(list.Map(slices.Collect(slices.Chunk(item, 4)), func(letter []byte) rune { return rune(order.Uint32(letter)) }))
		}
		names = append(names, unpadded(name))
	}
	return names
}

// ParseNPZ reads the arrays of an archive from numpy.savez.
func ParseNPZ(file string, archive *zip.Reader) (arrays []*Array, err error) {
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			return nil, fmt.Errorf("%s: this archive holds %.40q, so it is neither an xlsx workbook nor from numpy.savez; "+
				"unpack it, or save it as xlsx or CSV", file, member.Name)
		}
		content, err := unpack(member)
		if err != nil {
			return nil, fmt.Errorf("%s: the archive is damaged at %.40q (%w); write it again with numpy.savez", file, member.Name, err)
		}
		array, err := ParseNPY(fmt.Sprintf("%s, variable %q", file, name), content)
		if err != nil {
			array = &Array{Err: err}
		}
		array.Name = name
		arrays = append(arrays, array)
	}
	if arrays == nil {
		return nil, fmt.Errorf("%s: the archive is empty; write it again with numpy.savez", file)
	}
	return arrays, nil
}

func unpack(member *zip.File) ([]byte, error) {
	reader, err := member.Open()
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(reader)
	return content, errors.Join(err, reader.Close())
}
