package kept

import (
	"context"
	"os"
	"os/signal"
)

// UntilStopped returns a context that an interrupt cancels too. A second interrupt ends the program at once.
func (c *Cell) UntilStopped(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		select {
		case <-interrupts:
			c.stopped.Store(true)
		case <-ctx.Done():
		}
		signal.Stop(interrupts)
		cancel()
	}()
	return ctx, cancel
}

// WasStopped reports whether an interrupt has cancelled such a context.
func (c *Cell) WasStopped() bool { return c.stopped.Load() }

// stoppably lets the stop button end a call whose caller gave it no way to be stopped.
func stoppably[T any](ctx context.Context, c *Cell, compute func(context.Context) (*T, error)) (*T, error) {
	if ctx.Done() != nil {
		return compute(ctx)
	}
	ctx, release := c.UntilStopped(ctx)
	defer release()
	value, err := compute(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return value, err
}
