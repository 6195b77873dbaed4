// Package option checks settings that would be wrong for any data. Zero always stands for the default.
package option

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Err is wrapped by every error of this package.
var Err = errors.New("invalid option")

// Errorf returns an error that wraps Err.
func Errorf(format string, args ...any) error {
	return fmt.Errorf("%w: %w", Err, fmt.Errorf(format, args...))
}

// Choice accepts the listed values.
func Choice[T ~string](what string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	names := list.Map(choices, func(choice T) string { return string(choice) })
	return Errorf("%s is %q; the choices are %s", what, value, phrase.List(names))
}

// Range accepts least to most.
func Range[T int | float64](what string, value, least, most T) error {
	if value == 0 || value >= least && value <= most {
		return nil
	}
	return Errorf("%s is %v; give a number from %v to %v, or leave it out for the default", what, value, least, most)
}

// Threads accepts any number of them.
func Threads(threads int) error {
	if threads < 0 {
		return Errorf("threads is %d; give a positive number, or 0 for all cores", threads)
	}
	return nil
}

// Choices is Choice for a list, in which an empty entry stands for nothing.
func Choices(what string, values []string, choices ...string) error {
	return cmp.Or(list.Map(values, func(value string) error { return Choice(what, cmp.Or(value, "(empty)"), choices...) })...)
}
