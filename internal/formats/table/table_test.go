package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// written reads a file from pandas or R. The scripts beside it give its numbers.
func written(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile("../../../dsfkit/testdata/written/" + name)
	must(t, err)
	return content
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// same compares as Go syntax, under which NaN equals itself.
func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func opener(text string) func() io.Reader {
	return func() io.Reader { return strings.NewReader(text) }
}

func frameOf(text string, settings Settings) (*Frame, error) {
	grid, err := ReadText("in.csv", opener(text), nil)
	if err != nil {
		return nil, err
	}
	return grid.Frame(settings)
}

func tableOf(text string, settings Settings) (*Table, error) {
	frame, err := frameOf(text, settings)
	if err != nil {
		return nil, err
	}
	return frame.Plain()
}

var responses = [][]float64{{4, 0.125, 0.25, 5.125, 1.25, 1.375}, {0.375, 4.5, 0.625, 1.5, 5.625, 1.75}, {0.75, 0.875, 5, 1.875, 2, 6.125}}

func TestTablesFromPandasAndR(t *testing.T) {
	for name, lastLabel := range map[string]string{
		"german.csv": "siATM", "r_csv2.csv": "ATM KO", "r_frame.csv": "ATM.KO.1", "r_table.txt": "ATM KO",
		"two_header_rows.csv": "siATM rep2", "turned.tsv": "siATM",
	} {
		table, err := tableOf(string(written(t, name)), Settings{})
		must(t, err)
		if name == "turned.tsv" {
			table = table.Transposed()
		}
		same(t, name, table.Values, responses)
		same(t, name, table.RowLabels, []string{"TP53", "MDM2", "ATM"})
		same(t, name, table.ColumnLabels[5], lastLabel)
	}
}

func TestComplexColumnFromPandas(t *testing.T) {
	frame, err := frameOf(string(written(t, "complex.csv")), Settings{})
	must(t, err)
	same(t, "text columns", frame.TextColumns(), []int{0, 1, 2})
	values, err := frame.Complexes(5)
	must(t, err)
	same(t, "4/(1 + 2i)", values[36], 0.8-1.6i)
	omega, err := frame.Complexes(4)
	must(t, err)
	same(t, "a real column", omega[36], 2)
	_, err = frame.Numbers(5)
	wantError(t, err, "in.csv: line 2, column 6", "is complex", "omega")
}

func TestLayouts(t *testing.T) {
	ab, numbered := []string{"a", "b"}, []string{"7157", "4193"}
	for _, c := range []struct {
		text          string
		rows, columns []string
	}{
		{"1,2\n3,4", nil, nil},
		{"# a b\n1 2\n3 4\n", nil, ab},
		{",0,1\n0,1,2\n1,3,4\n", nil, nil},
		{"0,1\n1,2\n3,4\n", nil, nil},
		{",V1,V2\n1,1,2\n2,3,4\n", nil, nil},
		{"sep=|\n|a|b\na|1|2\nb|3|4\n", ab, ab},
		{"id,7157,4193\n7157,1,2\n4193,3,4\n", numbered, numbered},
		{"entrez,a,b\n7157,1,2\n4193,3,4\n", numbered, ab},
		{"a,b,remark\n1,2,fine\n3,4,again\n", []string{"fine", "again"}, ab},
		{"a b\n1 2\n## again\n3 4\n", nil, ab},
		{"levels seen after two days\n1 2\n3 4\n", nil, nil},
		{"A 6\" dish\nplate,7\n,a,b\n,(nM),(nM)\na,1,2\n,a,b\nb,3,4\nTotal:,4,6\nthe end\n", ab, ab},
		{",si,\n,a,a\nx,1,2\ny,3,4\n", []string{"x", "y"}, []string{"a", "a"}},
		{",x,\n,a,b\na,1,2\nb,3,4\n", ab, ab},
	} {
		table, err := tableOf(c.text, Settings{})
		must(t, err)
		same(t, c.text, table.Values, [][]float64{{1, 2}, {3, 4}})
		same(t, c.text, [][]string{table.RowLabels, table.ColumnLabels}, [][]string{c.rows, c.columns})
	}
}

func TestWhatIsLeftOutIsNoted(t *testing.T) {
	frame, err := frameOf("Title\n,a,junk,b\na,1,9,2\njunk,9,9,9\nb,3,9,4\nmean,2,9,3\n", Settings{Ignore: []string{"junk", "9"}})
	must(t, err)
	same(t, "columns", frame.Columns, []int{0, 1, 3})
	same(t, "rows", frame.Cells(0), []string{"a", "b"})
	same(t, "notes", frame.Notes, []string{
		`in.csv: lines left out: 1 ("Title"), 4 ("junk") and 6 ("mean").`, `in.csv: column "junk" left out, as asked.`,
	})
}

func TestSpellingsOfNumbers(t *testing.T) {
	for _, c := range []struct {
		cell, decimal string
		want          float64
	}{
		{"−1.5", "", -1.5}, {"１２", "", 12}, {"1’234.5", "", 1234.5}, {"1,234.5", "", 1234.5}, {"1.234,5", "", 1234.5}, {"1,5e2", "", 150},
		{"1,234", "point", 1234}, {"1,234", "comma", 1.234}, {"1.234", "comma", 1234},
		{"", "", math.NaN()}, {"#N/A", "", math.NaN()}, {"Undetermined", "", math.NaN()}, {"—", "", math.NaN()},
	} {
		table, err := tableOf("a\tb\n1\t2\n3\t"+c.cell+"\n", Settings{Decimal: c.decimal})
		must(t, err)
		same(t, c.cell, table.Values[1][1], c.want)
	}
	for cell, isNumber := range map[string]bool{"-0,5": true, "-.5": true, "INF": false, "0x10": false, "1_0": false, "": false} {
		if value, ok := Number(cell); ok != isNumber || ok && value != -0.5 {
			t.Errorf("Number(%q) = %g, %t", cell, value, ok)
		}
	}
}

func TestRandomTablesSurviveEveryDialect(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	for range 300 {
		dialect := []string{",.", ";.", ";,", "\t.", "\t,", "|.", " ."}[rng.IntN(7)]
		separator, mark := dialect[:1], dialect[1:]
		names := []string{"µ1", "Erk", "p53", "INF", "é"}[:2+rng.IntN(4)]
		lines, want := []string{"gene" + separator + strings.Join(names, separator)}, make([][]float64, len(names))
		for i, line := range names {
			for range names {
				value := rng.NormFloat64() * math.Pow10(rng.IntN(17)-8)
				want[i] = append(want[i], value)
				line += separator + strings.Replace(strconv.FormatFloat(value, 'g', -1, 64), ".", mark, 1)
			}
			lines = append(lines, line)
		}
		text := strings.Join(lines, []string{"\n", "\r\n", "\r", "\n\n"}[rng.IntN(4)])
		encoded, err := encodings[rng.IntN(len(encodings))].NewEncoder().String(text)
		must(t, err)
		table, err := tableOf(encoded, Settings{})
		must(t, err)
		same(t, text, *table, Table{File: "in.csv", Title: "in", RowLabels: names, ColumnLabels: names, Corner: "gene", Values: want})
	}
}

func TestGuessedCodePageIsWarnedOf(t *testing.T) {
	grid, err := ReadText("in.csv", opener("\xb5,1\n"), nil)
	must(t, err)
	wantError(t, errors.New(strings.Join(grid.Warnings, "")), "in.csv is not UTF-8", "save it as CSV UTF-8")
}

func TestBadTables(t *testing.T) {
	for text, parts := range map[string][]string{
		"":                       {"the file is empty", "it should hold a table"},
		"a,b\nc,d\n":             {"labels but no numbers", "add rows"},
		"g,a\nx,1 ± 0.1\n":       {"line 2", `"1 ± 0.1" is a value with its error`, "X_se"},
		"a\n1\n3+/-0.1\n2\n":     {"line 3, column 1", "a value with its error"},
		"a,b,c\n1,2,3\n4,5\n":    {"line 3 has 2 cells but line 2 has 3", "lost or extra separator"},
		"a,b\n1,2\n3,4\n5,6o\n":  {`line 4, column 2: "6o" is not a number`, "correct it"},
		"a,b\n1,2\n3,1e999\n":    {"line 3, column 2", "not a finite number", "division by zero"},
		"a\tb\n1\t1,234\n":       {"line 2, column 2", "decimal comma or a thousands separator", "--decimal"},
		"a;b\n1,5;2.5\n":         {"line 2, column 2", "has a point", "use one mark"},
		"g,a,b\nx,1,2\n,3,4\n":   {"line 3, column 1", "label is missing", "label every row"},
		"a,,c\n1,2,3\n":          {"column 2 has numbers but no label", "label every column"},
		"a,b\n1,\"2\n":           {"line 2", "put quotes round"},
		"X\n\x00\x00\x00\x03abc": {".rds", "save it as CSV"},
		"ab\x00cdefgh":           {"binary file", "save it as CSV"},
	} {
		_, err := tableOf(text, Settings{})
		wantError(t, err, append(parts, "in.csv: ")...)
	}
	if _, err := tableOf("a,b\n", Settings{}); !errors.Is(err, ErrNoNumbers) {
		t.Errorf("got %v, want ErrNoNumbers", err)
	}
}

func TestJumbledCellsGiveARectangleOrAnError(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	pieces := strings.Split("0~1~2~1.5~a~b~NA~#~total~(nM)~\"~,~,~,~,~;~ ~\t~\n~\n~\n", "~")
	for range 5000 {
		text := ""
		for range rng.IntN(30) {
			text += pieces[rng.IntN(len(pieces))]
		}
		table, err := tableOf(text, Settings{})
		if err != nil {
			wantError(t, err, "in.csv: ")
		} else if !slices.Contains([]int{0, len(table.Values)}, len(table.RowLabels)) ||
			!slices.Contains([]int{0, len(table.Values[0])}, len(table.ColumnLabels)) {
			t.Errorf("%q: the labels do not fit the values in %+v", text, table)
		}
	}
}

func TestWorkbookWithMergedCellsFromPandas(t *testing.T) {
	grids, err := ReadWorkbook("in.xlsx", written(t, "merged_cells.xlsx"), nil)
	must(t, err)
	frame, err := grids[0].Frame(Settings{})
	must(t, err)
	table, err := frame.Plain()
	must(t, err)
	same(t, "values", table.Values, responses)
	same(t, "label", table.ColumnLabels[3], "siTP53 rep2")
}

func TestChoosingSheets(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("old")
	must(t, errors.Join(err, book.SetCellValue("old", "B3", 0.25), book.SetSheetVisible("old", false)))
	content, err := book.WriteToBuffer()
	must(t, err)

	grids, err := ReadWorkbook("in.xlsx", content.Bytes(), nil)
	must(t, err)
	same(t, "visible sheets", len(grids), 1)
	same(t, "notes", grids[0].Notes, []string{"in.xlsx: hidden sheets left out: old."})
	grids, err = ReadWorkbook("in.xlsx", content.Bytes(), []string{"old"})
	must(t, err)
	same(t, "rows", grids[0].Rows, []Row{newRow(3, []string{"", "0.25"})})
	same(t, "place", grids[0].Place(3, 1), `in.xlsx, sheet "old": cell B3`)
	_, err = ReadWorkbook("in.xlsx", content.Bytes(), []string{"old", "new"})
	wantError(t, err, `in.xlsx: there is no sheet "new"`, "--sheet", "Sheet1 and old")
	_, err = ReadWorkbook("in.xlsx", content.Bytes()[:500], nil)
	wantError(t, err, "in.xlsx: the workbook cannot be read", "save it again")
}

func TestFromColumnsLosesNoDigits(t *testing.T) {
	frame, err := FromColumns("data/run.mat", []string{"t", "y"}, [][]float64{{0.1, 1e-300}, {math.Pi, math.NaN()}}).Frame(Settings{})
	must(t, err)
	table, err := frame.Plain()
	must(t, err)
	same(t, "title", table.Title, "run")
	same(t, "values", table.Values, [][]float64{{0.1, math.Pi}, {1e-300, math.NaN()}})
}
