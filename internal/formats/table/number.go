package table

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var decimalOption = phrase.Option("decimal point|comma", "Decimal")

// plainSigns turns typographic signs and full-width digits into ASCII, and drops
// the marks that can only group thousands.
func plainSigns(cell string) string {
	if isDecimal(cell) {
		return cell
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r >= '＋' && r <= '９':
			return r - '０' + '0'
		case r == '\u00a0' || r == '\u202f' || r == '\u2009' || r == '’':
			return -1
		}
		return r
	}, cell)
}

func isWhole(cell string) bool {
	for _, b := range []byte(cell) {
		if b < '0' || b > '9' {
			return false
		}
	}
	return true
}

// isDecimal is a quick test for the usual way to write a number.
func isDecimal(cell string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(cell, "-"), ".")
	return whole != "" && isWhole(whole) && isWhole(fraction)
}

// cutPercent takes off a per cent sign.
func cutPercent(cell string) (number string, found bool) {
	number, found = strings.CutSuffix(cell, "%")
	return strings.TrimSuffix(number, " "), found
}

// parsePlain reads a number with a decimal point. Too large a one is infinite.
func parsePlain(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(text, "xX_")
}

var (
	commaDecimal  = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+([eE][-+]?\d+)?$`)
	commaGrouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointsGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+$`)
)

// looksNumeric reports whether a cell is a number under either decimal mark.
func looksNumeric(cell string) bool {
	if isDecimal(cell) {
		return true
	}
	if cell, _ = cutPercent(plainSigns(cell)); cell == "" || !strings.ContainsRune("0123456789+-.,(", rune(cell[0])) {
		return false // INF and NAN may be names
	}
	if strings.Contains(cell, ",") {
		return commaDecimal.MatchString(cell) || commaGrouped.MatchString(cell)
	}
	if _, ok := parsePlain(cell); ok {
		return true
	}
	_, ok := parseComplex(cell)
	return ok || pointsGrouped.MatchString(cell)
}

// parseComplex reads 1+2i as R and MATLAB write it, and (1+2j) as Python does.
func parseComplex(cell string) (complex128, bool) {
	if bare := strings.TrimSuffix(cell, ")"); !strings.HasSuffix(bare, "j") && !strings.HasSuffix(bare, "i") {
		return 0, false
	}
	value, err := strconv.ParseComplex(strings.NewReplacer("j", "i", " ", "").Replace(cell), 128)
	return value, err == nil && !cmplx.IsNaN(value) && !cmplx.IsInf(value)
}

var missingSpellings = strings.Fields("na nan n/a #n/a <na> n.a. nd n.d. null none missing undetermined - – — -- . ?")

func isMissing(cell string) bool {
	return cell == "" || len(cell) <= len("undetermined") && slices.Contains(missingSpellings, strings.ToLower(cell))
}

// isText reports whether a cell is a label, rather than a number or the lack of one.
func isText(cell string) bool { return !looksNumeric(cell) && !isMissing(cell) }

// Numbers returns a column, with NaN where a value is missing.
func (f *Frame) Numbers(column int) ([]float64, error) { return parseColumn(f, column, f.number) }

// NumberAt is Numbers for one row.
func (f *Frame) NumberAt(row, column int) (float64, error) {
	value, err := f.number(f.Body[row].Cell(column))
	if err != nil {
		return 0, fmt.Errorf("%s: %w", f.Place(f.Body[row].Line, column), err)
	}
	return value, nil
}

// Matrix is Numbers for several columns, in ascending order. It returns them by row.
func (f *Frame) Matrix(columns []int) (rows [][]float64, err error) {
	rows = linalg.NewMatrix[float64](len(f.Body), len(columns))
	for k, row := range f.Body {
		done := 0
		for column, cell := range row.all() {
			if done == len(columns) || column != columns[done] {
				continue
			}
			if rows[k][done], err = f.number(cell); err != nil {
				return nil, fmt.Errorf("%s: %w", f.Place(row.Line, column), err)
			}
			done++
		}
		for ; done < len(columns); done++ {
			rows[k][done] = math.NaN()
		}
	}
	return rows, nil
}

// Complexes is Numbers for a column that may hold complex ones.
func (f *Frame) Complexes(column int) ([]complex128, error) {
	return parseColumn(f, column, func(cell string) (complex128, error) {
		if value, ok := parseComplex(plainSigns(cell)); ok {
			return value, nil
		}
		value, err := f.number(cell)
		return complex(value, 0), err
	})
}

func parseColumn[T any](f *Frame, column int, parse func(string) (T, error)) (values []T, err error) {
	values = make([]T, len(f.Body))
	for k, row := range f.Body {
		if values[k], err = parse(row.Cell(column)); err != nil {
			return nil, fmt.Errorf("%s: %w", f.Place(row.Line, column), err)
		}
	}
	return values, nil
}

// number returns a cell's finite value, NaN if it is missing, or why it is neither.
func (f *Frame) number(cell string) (float64, error) {
	text, inPercent := cutPercent(plainSigns(cell))
	switch {
	case f.comma && (commaDecimal.MatchString(text) || pointsGrouped.MatchString(text) && f.grouped):
		text = strings.ReplaceAll(strings.ReplaceAll(text, ".", ""), ",", ".")
	case f.comma && strings.Contains(text, ".") && looksNumeric(cell):
		return 0, fmt.Errorf("%q has a point, and other numbers have a decimal comma; "+
			"use one mark throughout, or if points group thousands say so with %s", cell, decimalOption)
	case strings.Contains(text, ",") && commaGrouped.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	}
	value, ok := parsePlain(text)
	switch {
	case ok && math.IsInf(value, 0):
		return 0, fmt.Errorf("%q is not a finite number; "+
			"check for a division by zero or a logarithm of zero, or leave the cell empty", cell)
	case ok && inPercent:
		return value / 100, nil
	case ok:
		return value, nil
	case IsDate(cell):
		return 0, fmt.Errorf("%q is a date, which a spreadsheet may have made of a number such as 1.5; type the number in again", cell)
	case isMissing(cell):
		return math.NaN(), nil
	case withError.MatchString(cell):
		return 0, errWithError(cell)
	case commaDecimal.MatchString(text):
		return 0, fmt.Errorf("%q has a decimal comma, though the mark was said to be a point; correct %s", cell, decimalOption)
	}
	if _, ok := parseComplex(text); ok {
		return 0, fmt.Errorf("%q is complex; "+
			"give frequency responses as a long table with a column called omega, or as .npy, .npz or MAT", cell)
	}
	return 0, fmt.Errorf("%.40q is not a number; correct it, or leave the cell empty if there is no value", cell)
}

var withError = regexp.MustCompile(`^[-+−]?[\d.,]+ *(±|\+/?-) *[\d.,]+$`)

// errWithError refuses such a cell, since nothing says whether its error is a deviation or a standard error.
func errWithError(cell string) error {
	return fmt.Errorf("%.40q is a value with its error; give each a column, labelled like X and X_se, or X, X_sd and X_n", cell)
}

// chooseDecimal decides the mark once for a whole table. "1,234" alone could be either.
func (f *Frame) chooseDecimal(stated string) error {
	var ambiguous error
	var point, comma bool
	for _, row := range f.Body {
		if point && !strings.Contains(row.text, ",") && !strings.Contains(row.text, "，") {
			continue
		}
		for column, cell := range row.all() {
			if !strings.ContainsAny(cell, ",.") {
				continue
			}
			switch text, _ := cutPercent(plainSigns(cell)); {
			case !strings.Contains(text, ","):
				point = point || looksNumeric(text)
			case !commaDecimal.MatchString(text):
				point = point || commaGrouped.MatchString(text)
			case !commaGrouped.MatchString(text) || f.separator == ';' && !point:
				comma = true
				f.grouped = f.grouped || strings.Contains(text, ".")
			case ambiguous == nil:
				ambiguous = fmt.Errorf("%s: %q may have a decimal comma or a thousands separator; say which mark is the decimal one with %s",
					f.Place(row.Line, column), cell, decimalOption)
			}
		}
	}
	f.comma = stated == "comma" || stated == "" && comma
	if f.comma {
		f.grouped = f.grouped || stated != ""
		f.Notes = append(f.Notes, f.File+": numbers have a decimal comma.")
	}
	if stated != "" || comma || point {
		return nil
	}
	return ambiguous
}

// Number reads a cell on its own, with either decimal mark.
func Number(cell string) (float64, bool) {
	value, ok := parsePlain(strings.Replace(plainSigns(cell), ",", ".", 1))
	return value, ok && looksNumeric(cell)
}
