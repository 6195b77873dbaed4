// Package phrase words counts and lists the same way in every message.
package phrase

import (
	"fmt"
	"strings"
)

// Count returns "1 link" or "2 links".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List returns "a, b and c". Past 16 items it says how many more there are.
func List(items []string) string {
	const most = 16
	switch n := len(items); {
	case n <= 1:
		return strings.Join(items, "")
	case n > most:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most-1], ", "), n-most+1)
	default:
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
}

// Option names a setting for both of its audiences, the shell and the notebook.
func Option(flag, field string) string {
	return fmt.Sprintf("--%s (%s in Go)", flag, field)
}

// Blame puts the files, if any, in front of an error, if any.
func Blame(err error, files ...string) error {
	if err == nil || List(files) == "" {
		return err
	}
	return fmt.Errorf("%s: %w", List(files), err)
}

// Number gives four digits, and no sign to 0.
func Number(x float64) string { return fmt.Sprintf("%.4g", x+0) }

// Percent writes a share with two digits, and with no exponent from 100% on.
func Percent(share float64) string {
	if share >= 0.995 {
		return fmt.Sprintf("%.0f%%", 100*share)
	}
	return fmt.Sprintf("%.2g%%", 100*share)
}

// Complex is Number for a value that may have an imaginary part.
func Complex(z complex128) string {
	if imag(z) == 0 {
		return Number(real(z))
	}
	return fmt.Sprintf("%.4g%+.4gi", real(z), imag(z))
}
