package experiment

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Account says what was read, how, and what was left out or in doubt. Each stage adds to it.
type Account struct {
	Files  []string
	Inputs []Input
	// Hidden lists readouts that nobody perturbed, and Unused the conditions left out.
	Hidden, Unused, Notes, Warnings []string
	// Guesses repeats the warnings that are about a guess on which the network depends.
	Guesses []string
}

// Input identifies a file that was read.
type Input struct{ File, SHA256 string }

// Notef records a decision.
func (a *Account) Notef(format string, args ...any) {
	a.Notes = append(a.Notes, fmt.Sprintf(format, args...))
}

// Warnf records a doubt.
func (a *Account) Warnf(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

// Guessf records a decision that had no evidence, and would change the network.
func (a *Account) Guessf(format string, args ...any) {
	a.Warnf(format, args...)
	a.Guesses = append(a.Guesses, a.Warnings[len(a.Warnings)-1])
}

// Blame puts the files in front of an error.
func (a *Account) Blame(err error) error { return phrase.Blame(err, a.Files...) }

// Errorf returns an error that names the files.
func (a *Account) Errorf(format string, args ...any) error {
	return a.Blame(fmt.Errorf(format, args...))
}

// Copy returns an account that shares nothing with this one.
func (a *Account) Copy() Account {
	return Account{
		slices.Clone(a.Files), slices.Clone(a.Inputs),
		slices.Clone(a.Hidden), slices.Clone(a.Unused), slices.Clone(a.Notes), slices.Clone(a.Warnings), slices.Clone(a.Guesses),
	}
}
