package dsfkit

import (
	"context"
	"sync"

	"github.com/dsfkit/dsf/internal/notebook/kept"
)

// Keep stores a value for the notebook's later cells to [Recall], until the
// kernel stops. It is for costly values of your own: a var does for what this
// package computes, since a kernel remembers those calls. If the value was computed from files that were not read through
// this package, list them too.
//
// A value that would not come back whole, such as one with a function or an
// unexported field that is set, ends the cell with an error, as [Must] does.
// Nothing is then left under the name.
func Keep(name string, value any, files ...string) {
	Must(value, kept.Running.Keep(name, value, files...))
}

// Recall returns the value that a cell last gave to [Keep] under this name.
//
// It ends the cell with an error, as [Must] does, if the value may be out of
// date. That is so once anything that the keeping cell used has changed: a file,
// a declaration in the notebook, another kept value, or the toolkit itself.
// Call it below %%, since a var above it would fail in every cell.
func Recall[T any](name string) T {
	var value T
	err := kept.Running.Recall(name, &value)
	return Must(value, err)
}

// UntilStopped returns a context that the notebook's stop button cancels, as
// Ctrl-C does in a terminal. The cell then has five seconds to show or keep what
// is finished, before the kernel ends it.
func UntilStopped() context.Context { return untilStopped() }

var untilStopped = sync.OnceValue(func() context.Context {
	ctx, _ := kept.Running.UntilStopped(context.Background()) // it lasts as long as the program
	return ctx
})

// remember is for the costly calls, which a notebook's var makes again in every cell.
func remember[T any](ctx context.Context, compute func(context.Context) (*T, error), inputs ...any) (*T, error) {
	return kept.Remember(ctx, kept.Running, compute, inputs...)
}
