package dsfkit

import (
	"context"
	"os"
	"os/signal"
	"sync"

	"github.com/dsfkit/dsf/internal/notebook/kept"
)

// Keep stores a value for the notebook's later cells to [Recall], until the
// kernel stops. If the value was computed from files that were not read through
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
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	return ctx
})
