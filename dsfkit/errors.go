package dsfkit

import (
	"fmt"
	"os"

	"github.com/dsfkit/dsf/internal/support/option"
)

// ErrOption is wrapped by errors about options that would be wrong for any data.
var ErrOption = option.Err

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

// orNil returns a result only if there is no error.
func orNil[T any](result *T, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	return result, nil
}

// summarise gives a checked value's summary, or says what is wrong with it.
func summarise[T any](what string, check func() (T, error), summary func(T) string) string {
	value, err := check()
	if err != nil {
		return "Invalid " + what + ": " + err.Error()
	}
	return summary(value)
}

// errDamaged is for a result that was changed, or never filled in.
func errDamaged(what, maker string) error {
	return fmt.Errorf("the %s is empty or its parts do not fit together; get it again from %s", what, maker)
}
