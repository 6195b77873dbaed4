package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// parseNumber returns a cell's finite value, or why it has none and what to do.
func parseNumber(cell string) (float64, error) {
	value, err := parseFloat(cell)
	switch {
	case err == nil && !math.IsNaN(value) && !math.IsInf(value, 0):
		return value, nil
	case isMissing(cell):
		return 0, fmt.Errorf("the value is missing (%q); every node needs a value in every experiment, so fill it in or leave that replicate out", cell)
	case math.IsInf(value, 0):
		return 0, fmt.Errorf("%q is not a finite number; check for a division by zero or a logarithm of zero", cell)
	case hasDecimalComma(cell):
		return 0, fmt.Errorf("%q has a comma in it; write numbers with a decimal point and no thousands separator", cell)
	case isSpacedList(cell):
		return 0, errors.New("the numbers are separated by spaces; separate them with commas or tabs")
	}
	return 0, fmt.Errorf("%.40q is not a number; only the first row and the first column may hold text", cell)
}

// parseFloat accepts the Unicode minus sign too.
func parseFloat(text string) (float64, error) {
	return strconv.ParseFloat(strings.ReplaceAll(text, "−", "-"), 64)
}

func isMissing(cell string) bool {
	return slices.Contains([]string{"", "na", "nan", "n/a", "#n/a", "null", "none", "-", "?"}, strings.ToLower(cell))
}

func parses(text string) bool {
	_, err := parseFloat(text)
	return err == nil || errors.Is(err, strconv.ErrRange)
}

func hasDecimalComma(cell string) bool {
	return strings.Contains(cell, ",") && parses(strings.ReplaceAll(cell, ",", ""))
}

func isSpacedList(cell string) bool {
	fields := strings.Fields(cell)
	return len(fields) > 1 && !slices.ContainsFunc(fields, func(field string) bool { return !parses(field) })
}

// isText reports whether a cell is a label, rather than a number or a failed
// attempt at one.
func isText(cell string) bool {
	return !parses(cell) && !isMissing(cell) && !hasDecimalComma(cell) && !isSpacedList(cell)
}
