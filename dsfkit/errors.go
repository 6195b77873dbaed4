package dsfkit

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/dsfkit/dsf/internal/phrase"
)

// ErrOption is wrapped by errors about options that would be wrong for any data.
var ErrOption = errors.New("invalid option")

// Must returns value, or if err is set prints it and ends the program with
// status 1. It is for notebook cells, each of which is a program of its own:
// the cell fails with the message alone, where a panic would bury it in a
// stack trace. Programs that must go on should handle the error instead.
func Must[T any](value T, err error) T {
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
	return value
}

// checkChoice accepts the zero value and the listed ones.
func checkChoice[T ~string](what string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	names := make([]string, len(choices))
	for k, choice := range choices {
		names[k] = string(choice)
	}
	return fmt.Errorf("%w: %s is %q; the choices are %s", ErrOption, what, value, phrase.List(names))
}
