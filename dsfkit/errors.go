package dsfkit

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/dsfkit/dsf/internal/support/phrase"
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

func checkFormat(what string, found, known int) error { //nolint:unparam // each format has a version of its own
	if found != known {
		return fmt.Errorf("the %s has format %d and this dsfkit reads format %d; use the release that wrote it, or a later one", what, found, known)
	}
	return nil
}

// checkCount accepts 0, which stands for the default, and 1 to most.
func checkCount(what string, value, most int) error {
	if value < 0 || value > most {
		return fmt.Errorf("%w: %s is %d; give a number from 1 to %d, or leave it out for the default", ErrOption, what, value, most)
	}
	return nil
}

// checkRange accepts 0, which stands for the default, and least to most.
func checkRange(what string, value, least, most float64) error {
	if value == 0 || value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("%w: %s is %g; give a number from %g to %g, or leave it out for the default", ErrOption, what, value, least, most)
}

func checkThreads(threads int) error {
	if threads < 0 {
		return fmt.Errorf("%w: threads is %d; give a positive number, or 0 for all cores", ErrOption, threads)
	}
	return nil
}
