package dsfkit_test

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

func TestArraysWrittenByNumPy(t *testing.T) {
	const one, second = "[x1 x2 x3] [[40 1 2] [3 44 5] [6 7 48]]", " [[49 10 11] [12 53 14] [15 16 57]]"
	for file, want := range map[string]string{"one": one, "replicates_fortran": one + second, "big_endian_float32": one + second,
		"int16": one + second} {
		if got := contents(must(dsfkit.Load("testdata/" + file + ".npy"))); got != want {
			t.Errorf("%s: got %s", file, got)
		}
	}
	if got := contents(must(dsfkit.LoadWith(loading{Rows: dsfkit.RowsAreExperiments},
		"testdata/one.npy"))); got != "[x1 x2 x3] [[40 3 6] [1 44 7] [2 5 48]]" {
		t.Errorf("turned: got %s", got)
	}
	data := must(dsfkit.LoadWith(loading{Omega: "testdata/omega.npy"}, "testdata/frequencies_fortran.npy"))
	if got := fmt.Sprint(data.Weights, data.Responses[1][0].Im[0]); contents(data) != one+second || got != "[0.5 0.5] [116 38 40]" {
		t.Errorf("frequencies: got %s and %s", contents(data), got)
	}
}

func TestBadArraysAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		"not_square": "shape [2 3] is not square", "empty": "is empty", "text": "not supported",
		"frequencies_fortran": "--omega", "absent": "no such file",
	} {
		_, err := dsfkit.Load("testdata/" + file + ".npy")
		expectError(t, err, file+".npy: ", want)
	}
	whole := string(must(os.ReadFile("testdata/one.npy")))
	for length := range len(whole) {
		_, err := loadTexts(loading{}, whole[:length])
		expectError(t, err, "1.csv: ")
	}
	_, err := loadTexts(loading{}, strings.Replace(whole, "(3, 3), }                  ", "(9999999999, 9999999999), }", 1))
	expectError(t, err, "bytes of data")
}

const writtenContents = "[TP53 MDM2 ATM] [[4 0.125 0.25] [0.375 4.5 0.625] [0.75 0.875 5]] [[5.125 1.25 1.375] [1.5 5.625 1.75] [1.875 " +
	"2 6.125]]"

// writtenFiles lists one set of responses as other programs write it.
func writtenFiles() []string {
	return slices.DeleteFunc(must(filepath.Glob("testdata/written/*")), func(file string) bool {
		return strings.HasPrefix(filepath.Base(file), "write.") || strings.HasPrefix(filepath.Base(file), "system")
	})
}

func TestFilesOfOtherProgramsLoadWithoutOptions(t *testing.T) {
	if len(writtenFiles()) < 20 {
		t.Fatal(writtenFiles())
	}
	for _, file := range writtenFiles() {
		data, err := dsfkit.Load(file)
		if err != nil {
			t.Error(err)
			continue
		}
		if got := contents(data); got != writtenContents || data.Warnings != nil {
			t.Errorf("%s: got %s, with warnings %q", file, got, data.Warnings)
		}
		if !strings.Contains(file, "complex") {
			continue
		}
		// G/(1 + iω) at ω = 2
		if m := data.Responses[2][1]; fmt.Sprintf("%v %.4g %.4g", data.Omega, m.Re[0][1], m.Im[0][1]) != "[0 0.5 2 3] 0.25 -0.5" {
			t.Errorf("%s: got %v at %v", file, m, data.Omega)
		}
	}
}

func TestSheetsAndVariablesCanBePicked(t *testing.T) {
	for file, options := range map[string]loading{"plates.xlsx": {Sheets: []string{"plate 2"}}, "numbered.mat": {Variables: []string{"G2"}}} {
		if got := contents(must(dsfkit.LoadWith(options, "testdata/written/"+file))); !strings.HasPrefix(got, "[TP53 MDM2 ATM] [[5.125 1.25") {
			t.Errorf("%s: got %s", file, got)
		}
	}
	expectError(t, errorOf(dsfkit.LoadWith(loading{Sheets: []string{"plate 3"}}, "testdata/written/plates.xlsx")), `no sheet "plate 3"`,
		"plate 2")
	expectError(t, errorOf(dsfkit.LoadWith(loading{Variables: []string{"H"}}, "testdata/written/numbered.mat")), `no variable "H"`, "G2")
}

func TestNaNInAnArrayIsAMissingCell(t *testing.T) {
	if missing := must(dsfkit.Load("testdata/nan.npy")).Missing; fmt.Sprint(missing) != "[{1 1 2}]" {
		t.Error(missing)
	}
}

func TestBinaryFilesCutShortAreRefused(t *testing.T) {
	for _, file := range []string{"spider.mat", "fortran.npz", "plates.xlsx"} {
		whole := string(must(os.ReadFile("testdata/written/" + file)))
		for length := 130; length < len(whole); length += 7 {
			expectError(t, errorOf(loadTexts(loading{}, whole[:length])), "1.csv: ", "cut short")
		}
	}
}

func TestOversizedInputIsRefusedBeforeItIsRead(t *testing.T) {
	sparse := writeFile(t, "large.csv", "")
	if err := os.Truncate(sparse, 1<<30+1); err != nil {
		t.Fatal(err)
	}
	expectError(t, errorOf(dsfkit.Load(sparse)), "large.csv", "limit is 1 GiB")

	var archive, variable bytes.Buffer
	zipper, packer := zip.NewWriter(&archive), zlib.NewWriter(&variable)
	must(zipper.CreateRaw(&zip.FileHeader{Name: "G.npy", Method: zip.Deflate, UncompressedSize64: 1 << 33}))
	must(packer.Write([]byte{14, 0, 0, 0, 0, 0, 0, 0x80})) // a matrix of 2 GiB follows
	if err := errors.Join(zipper.Close(), packer.Close()); err != nil {
		t.Fatal(err)
	}
	mat := fmt.Sprintf("%-124s\x00\x01IM\x0f\x00\x00\x00%c\x00\x00\x00%s", "MATLAB 5.0 MAT-file", variable.Len(), &variable)
	for _, content := range []string{archive.String(), mat} {
		expectError(t, errorOf(loadTexts(loading{}, content)), "unpacks to", "limit is 1 GiB")
	}

	var diagonal strings.Builder // a small file that stands for a huge table
	diagonal.WriteString("perturbed,measured,value\n")
	for k := range 20000 {
		fmt.Fprintf(&diagonal, "g%d,g%[1]d,1\n", k)
	}
	expectError(t, errorOf(loadTexts(loading{}, diagonal.String())), "1.csv", "the limit is")
}

// BenchmarkLoad's MB/s, and its memory per byte of file, stay level as files grow.
func BenchmarkLoad(b *testing.B) {
	for _, layout := range []string{"wide", "long"} {
		for _, p := range []int{250, 500, 1000} {
			var text strings.Builder
			if layout == "long" {
				text.WriteString("perturbed,measured,value\n")
			}
			for at := range p * p {
				i, j := at/p, at%p
				if layout == "long" {
					fmt.Fprintf(&text, "g%04d,g%04d,", j, i)
				}
				fmt.Fprintf(&text, "%.4f%c", math.Sin(float64(at))+float64(9*(1-min(i^j, 1))),
					map[bool]rune{false: ',', true: '\n'}[layout == "long" || j == p-1])
			}
			b.Run(fmt.Sprint(layout, p), func(b *testing.B) {
				b.SetBytes(int64(text.Len()))
				b.ReportAllocs()
				for b.Loop() {
					must(loadTexts(loading{}, text.String()))
				}
			})
		}
	}
}
