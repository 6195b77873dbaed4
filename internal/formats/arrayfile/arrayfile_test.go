package arrayfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/support/limit"
)

// stored reads a file from NumPy or SciPy. The README there gives its numbers.
func stored(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile("../../../dsfkit/testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func parse(file string, content []byte) ([]*Array, error) {
	switch filepath.Ext(file) {
	case ".mat":
		return ParseMAT(file, content)
	case ".json":
		return ParseGeneSPIDER(file, content)
	case ".npz":
		archive, err := limit.OpenZip(content)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		return ParseNPZ(file, archive)
	}
	array, err := ParseNPY(file, content)
	return []*Array{array}, err
}

func variable(t *testing.T, file string, content []byte, name string) *Array {
	t.Helper()
	arrays, err := parse(file, content)
	if err != nil {
		t.Fatal(err)
	}
	k := slices.IndexFunc(arrays, func(a *Array) bool { return a.Name == name })
	if k < 0 {
		t.Fatalf("%s has no variable %q", file, name)
	}
	return arrays[k]
}

// wantArray takes the value at each offset in C order.
func wantArray(t *testing.T, what string, a *Array, shape []int, value func(int) complex128) {
	t.Helper()
	size := 1
	for _, length := range shape {
		size *= length
	}
	if a.Err != nil || !slices.Equal(a.Shape, shape) || len(a.Values) != size {
		t.Fatalf("%s: got shape %v, %d values and error %v; want shape %v", what, a.Shape, len(a.Values), a.Err, shape)
	}
	for k, got := range a.Values {
		if !(cmplx.Abs(got-value(k)) < 1e-14) {
			t.Fatalf("%s: value %d is %v, want %v", what, k, got, value(k))
		}
	}
}

// ramp is arange(…)·slope + diagonal·eye(3).
func ramp(slope, diagonal complex128) func(int) complex128 {
	return func(k int) complex128 {
		if k%9%4 == 0 {
			return complex(float64(k), 0)*slope + diagonal
		}
		return complex(float64(k), 0) * slope
	}
}

func TestArraysFromNumPyAndSciPy(t *testing.T) {
	g := ramp(0.125, 4)
	spectra := func(k int) complex128 { return g(k%18) / complex(1, []float64{0, 0.5, 2, 3}[k/18]) }
	y := func(k int) complex128 { return []complex128{-1, 2}[k%6/3] * g(k%6/3*9+k/6*3+k%3) }
	design := func(k int) complex128 { return []complex128{-1, 2}[k%6/3] * ramp(0, 1)(k/6*3+k%3) }
	for _, c := range []struct {
		file, name string
		shape      []int
		value      func(int) complex128
	}{
		{"one.npy", "", []int{3, 3}, ramp(1, 40)},
		{"replicates_fortran.npy", "", []int{2, 3, 3}, ramp(1, 40)},
		{"big_endian_float32.npy", "", []int{2, 3, 3}, ramp(1, 40)},
		{"int16.npy", "", []int{2, 3, 3}, ramp(1, 40)},
		{"frequencies_fortran.npy", "", []int{2, 2, 3, 3}, ramp(1+2i, 40+80i)},
		{"written/fortran.npz", "G", []int{2, 3, 3}, g},
		{"written/complex.npz", "G", []int{4, 2, 3, 3}, spectra},
		{"written/stacked.mat", "G", []int{2, 3, 3}, g},
		{"written/complex.mat", "G", []int{4, 2, 3, 3}, spectra},
		{"written/numbered.mat", "G2", []int{3, 3}, func(k int) complex128 { return g(9 + k) }},
		{"written/spider.mat", "dataset.Y", []int{3, 6}, y},
		{"written/spider.mat", "dataset.P", []int{3, 6}, design},
		{"written/spider.json", "Y", []int{3, 6}, y},
		{"written/spider.json", "P", []int{3, 6}, design},
	} {
		a := variable(t, c.file, stored(t, c.file), c.name)
		if a.FromMATLAB {
			a = a.MatricesFirst()
		}
		wantArray(t, c.file, a, c.shape, c.value)
		if a.Complex != (len(c.shape) == 4) {
			t.Errorf("%s: Complex is %t", c.file, a.Complex)
		}
	}
}

func TestNamesFromNumPyAndSciPy(t *testing.T) {
	for file, name := range map[string]string{
		"named.npz": "names", "stacked.mat": "names", "numbered.mat": "genes", "spider.mat": "dataset.names", "spider.json": "names",
	} {
		if got := variable(t, file, stored(t, "written/"+file), name).Text; !slices.Equal(got, []string{"TP53", "MDM2", "ATM"}) {
			t.Errorf("%s: got %q", file, got)
		}
	}
}

func TestRealsTakesOnlyRealLists(t *testing.T) {
	content := stored(t, "written/complex.mat")
	if got, ok := variable(t, "in.mat", content, "w").Reals(); !ok || !slices.Equal(got, []float64{0, 0.5, 2, 3}) {
		t.Errorf("a row vector gives %v, %t", got, ok)
	}
	for _, a := range []Array{{}, {Shape: []int{2, 2}, Values: make([]complex128, 4)}, {Values: []complex128{1i}, Complex: true}} {
		if _, ok := a.Reals(); ok {
			t.Errorf("%+v passes for a real list", a)
		}
	}
}

func TestMissingValuesAreNaN(t *testing.T) {
	fromJSON := variable(t, "in.json", []byte(`{"Y": [[1, null]], "P": [[1, 0]]}`), "Y").Values[1]
	if fromNumPy := variable(t, "nan.npy", stored(t, "nan.npy"), "").Values[14]; !cmplx.IsNaN(fromJSON) || !cmplx.IsNaN(fromNumPy) {
		t.Errorf("got %v and %v", fromJSON, fromNumPy)
	}
}

func TestOtherJSONIsNoDataSet(t *testing.T) {
	if arrays, err := ParseGeneSPIDER("in.json", []byte(`{"A": [[1]]}`)); arrays != nil || err != nil {
		t.Errorf("got %v, %v", arrays, err)
	}
}

func encode(order binary.ByteOrder, values any) []byte {
	data, err := binary.Append(nil, order, values)
	if err != nil {
		panic(err)
	}
	return data
}

// npyFile follows version 1.0 of NumPy's format.
func npyFile(dtype, shape string, values any) []byte {
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, shape))
	return append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), encode(binary.LittleEndian, values)...)
}

// matFile follows version 5 of MATLAB's format, for a variable x of a class whose values are stored as a type.
func matFile(order binary.ByteOrder, class, kind uint32, shape []int32, values any) []byte {
	tagged := func(kind uint32, values any) []byte {
		data := encode(order, values)
		return slices.Concat(encode(order, []uint32{kind, uint32(len(data))}), data, make([]byte, -len(data)&7))
	}
	matrix := slices.Concat(tagged(6, []uint32{class, 0}), tagged(5, shape), tagged(1, []byte("x")), tagged(kind, values))
	return slices.Concat(fmt.Appendf(nil, "%-124s", "MATLAB 5.0"), encode(order, []uint16{0x0100, 'M'<<8 | 'I'}), tagged(14, matrix))
}

func TestEveryTypeOfNumberKeepsItsRange(t *testing.T) {
	for _, c := range []struct {
		dtype  string
		kind   uint32
		values any
		want   complex128
	}{
		{"|i1", 1, []int8{0, -128}, -128}, {"|u1", 2, []uint8{0, 255}, 255}, {"|b1", 2, []bool{false, true}, 1},
		{"<i2", 3, []int16{0, -300}, -300}, {"<u2", 4, []uint16{0, 1 << 15}, 1 << 15},
		{"<i4", 5, []int32{0, -70000}, -70000}, {"<u4", 6, []uint32{0, 1 << 31}, 1 << 31},
		{"<i8", 12, []int64{0, -1 << 40}, -1 << 40}, {"<u8", 13, []uint64{0, 1 << 63}, 1 << 63},
		{"<f4", 7, []float32{0, -1.5}, -1.5}, {"<f8", 9, []float64{0, math.Pi}, math.Pi},
	} {
		value := func(k int) complex128 { return []complex128{0, c.want}[k] }
		wantArray(t, c.dtype, variable(t, "in.npy", npyFile(c.dtype, "2,", c.values), ""), []int{2}, value)
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			a := variable(t, "in.mat", matFile(order, 6, c.kind, []int32{1, 2}, c.values), "x")
			wantArray(t, fmt.Sprint(c.dtype, order), a, []int{1, 2}, value)
		}
	}
}

func TestHeadersInAnyOrderAndSpelling(t *testing.T) {
	const header = `{"shape":(2L,1,),"fortran_order":True,"descr":"<i2"}`
	content := slices.Concat([]byte("\x93NUMPY\x02\x00"), encode(binary.LittleEndian, uint32(len(header))), []byte(header), []byte{0, 0, 1, 0})
	wantArray(t, "version 2", variable(t, "in.npy", content, ""), []int{2, 1}, ramp(1, 0))
}

func TestQuirksOfMATLAB(t *testing.T) {
	const sparse, logical, char, double, utf16 = 5, 0x200, 4, 9, 17
	if a := variable(t, "in.mat", matFile(binary.LittleEndian, char, utf16, []int32{1, 1}, []uint16{}), "x"); len(a.Text) != 1 {
		t.Errorf("a blank: %+v", a)
	}
	// The row of the only entry is followed by the columns' starts, and by one byte that is tagged as a double.
	content := matFile(binary.LittleEndian, sparse|logical, 5, []int32{2, 1}, []int32{1})
	rest := encode(binary.LittleEndian, []uint32{5, 8, 0, 1, double, 1, 1, 0})
	binary.LittleEndian.PutUint32(content[132:], binary.LittleEndian.Uint32(content[132:])+uint32(len(rest)))
	wantArray(t, "logical sparse", variable(t, "in.mat", append(content, rest...), "x"), []int{2, 1}, ramp(1, 0))
}

func TestColumnMajorArraysOfAnyShape(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		l, m, n := 1+rng.IntN(4), 1+rng.IntN(4), 1+rng.IntN(4)
		var offsets []float64
		for k := range n {
			for j := range m {
				for i := range l {
					offsets = append(offsets, float64((i*m+j)*n+k))
				}
			}
		}
		a := variable(t, "in.mat", matFile(binary.BigEndian, 6, 9, []int32{int32(l), int32(m), int32(n)}, offsets), "x")
		wantArray(t, "offsets", a, []int{l, m, n}, ramp(1, 0))
	}
}

func TestBadFiles(t *testing.T) {
	matrix := func(class uint32, shape []int32, values ...float64) []byte {
		return matFile(binary.LittleEndian, class, 9, shape, values)
	}
	good := matrix(6, []int32{1, 1}, 1)
	for _, c := range []struct {
		file          string
		content       []byte
		cause, remedy string
	}{
		{"in.npy", nil, "has no NumPy header", "numpy.save"},
		{"in.npy", stored(t, "empty.npy"), "empty, with shape [0 0]", "save the array"},
		{"in.npy", npyFile("<f8", "3,", []float64{1}), "needs 24 bytes of data and there are 8", "numpy.save"},
		{"in.npy", npyFile("<f2", "1,", []uint16{1}), `"<f2" are not supported`, "astype(complex), and names"},
		{"in.npy", npyFile("<f8", "2, 2", []float64{1, 2, math.Inf(1), 4}), "index [1 0]", "infinite; check for a division"},
		{"in.npz", stored(t, "written/plates.xlsx"), "this archive holds", "unpack it"},
		{"in.mat", []byte("# Created by Octave"), "not a MAT file of version 5 to 7", "-v7"},
		{"in.mat", bytes.Replace(good, []byte("\x01IM"), []byte("\x03IM"), 1), "no version", "-v7"},
		{"in.mat", good[:128], "holds no variables", "save the responses"},
		{"in.mat", good[:len(good)-1], "damaged or cut short", "download it again"},
		{"in.mat", matrix(6, []int32{1, 1}), "damaged or cut short", "download it again"},
		{"in.mat", matrix(6, []int32{1 << 20, 1 << 20}), "the limit is", "use fewer"},
		{"in.mat", matrix(6, []int32{0, 0}), `variable "x" is empty`, "plain matrix"},
		{"in.mat", matrix(3, []int32{1, 1}), `variable "x" is a table`, "table2array"},
		{"in.mat", matrix(6, []int32{2, 2}, 1, 2, math.Inf(1), 4), `variable "x": the entry at index [0 1]`, "make it NaN"},
		{"in.json", []byte(`{"Y": [[1], [2, 3]]}`), "Y is missing or its rows differ", "a row for each gene"},
		{"in.json", []byte(`{"Y": [[1]]}`), "P is missing", "has Y and P"},
		{"in.json", []byte("{\n\"Y\": [[NaN]]}"), "line 2, column 8: this is not valid JSON", "for a NaN"},
	} {
		arrays, err := parse(c.file, c.content)
		if err == nil {
			err = arrays[0].Err
		}
		if text := fmt.Sprint(err); !strings.HasPrefix(text, c.file) || !strings.Contains(text, c.cause) || !strings.Contains(text, c.remedy) {
			t.Errorf("got %v, want %s with %q and %q", err, c.file, c.cause, c.remedy)
		}
	}
}

func TestDamagedFilesAreReadOrRefusedByName(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, file := range []string{"int16.npy", "text.npy", "written/named.npz", "written/stacked.mat", "written/spider.mat"} {
		whole := stored(t, file)
		for range 500 {
			flipped := slices.Clone(whole)
			flipped[rng.IntN(len(whole))] ^= 1 << rng.IntN(8)
			for _, content := range [][]byte{flipped, whole[:rng.IntN(len(whole))]} {
				if _, err := parse(file, content); err != nil && !strings.HasPrefix(err.Error(), file+": ") {
					t.Fatalf("%v does not name %s", err, file)
				}
			}
		}
	}
}
