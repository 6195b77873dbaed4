package dsfkit

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/dsfkit/dsf/internal/notebook/kept"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// ErrOption is wrapped by errors about options that would be wrong for any data.
var ErrOption = option.Err

// Must returns value, or if err is set prints it and ends the program with
// status 1. It is for notebook cells, each of which is a program of its own:
// the cell fails with the message alone, where a panic would bury it in a
// stack trace. A cell that was stopped only says so. Programs that must go on
// should handle the error instead.
func Must[T any](value T, err error) T {
	if err != nil {
		exitWith(err)
	}
	return value
}

func exitWith(err error) {
	message, status := "Error: "+err.Error(), 1
	if kept.Running.IsCell() && errors.Is(err, context.Canceled) && kept.Running.WasStopped() {
		message, status = "Stopped.", 0 // the kernel would report any other status twice more
	}
	if names := kept.Running.FailingVariable(); names != nil {
		message += "\n" + words.FailedVariable(names)
	}
	fmt.Fprintln(os.Stderr, message)
	os.Exit(status)
}

// orNil returns a result only if there is no error.
func orNil[T any](result *T, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	return result, nil
}

// summarise gives a checked value's summary and warnings, or says what is wrong with it.
func summarise[T any](what string, check func() (T, error), summary func(T) string, warnings func() []string) string {
	value, err := check()
	if err != nil {
		return "Invalid " + what + ": " + err.Error()
	}
	return words.WithWarnings(summary(value), warnings())
}

// errDamaged is for a result that was changed, or never filled in.
func errDamaged(what, maker string) error {
	return fmt.Errorf("the %s is empty or its parts do not fit together; get it again from %s", what, maker)
}
