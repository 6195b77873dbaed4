// Package lab keeps a private JupyterLab with the GoNB kernel, and runs
// notebooks in it, in a browser or headless.
package lab

import (
	"context"
	"embed"
	"io"
	"io/fs"

	"golang.org/x/sync/errgroup"

	"github.com/dsfkit/dsf/internal/formats/hdf5"
	"github.com/dsfkit/dsf/internal/support/home"
)

//go:embed pins
var pins embed.FS

// Environment is a finished set-up.
type Environment struct {
	*home.Home
	toolkit string // the module that cells compile against
	goTool  goTool
}

// Prepare sets up whatever is missing, and reports progress to log. With
// nothing missing it uses no network. Outside a clone, cells compile against
// carried, which is the module's source.
func Prepare(ctx context.Context, carried fs.FS, log io.Writer) (*Environment, error) {
	e := &Environment{}
	if err := e.locate(ctx, log); err != nil {
		return nil, err
	}
	if err := e.locateToolkit(ctx, carried); err != nil {
		return nil, err
	}
	if err := e.install(ctx, e.warmCache); err != nil {
		return nil, err
	}
	return e, e.registerKernel()
}

// InstallTools sets up all that does not depend on the toolkit's source.
func InstallTools(ctx context.Context, log io.Writer) error {
	e := &Environment{}
	if err := e.locate(ctx, log); err != nil {
		return err
	}
	return e.install(ctx, e.InstallExtras)
}

// InstallExtras sets up what would otherwise wait until it is needed: code completion, and h5py.
func (e *Environment) InstallExtras(ctx context.Context) error {
	if _, err := hdf5.Install(ctx, e.Log); err != nil {
		return err
	}
	return e.Ensure(ctx, e.goplsPart())
}

// install makes JupyterLab, which mostly downloads, beside the kernel and then
// compile. If either side fails the other's work is of no use, so it stops too.
func (e *Environment) install(ctx context.Context, compile func(context.Context) error) error {
	sides, running := errgroup.WithContext(ctx)
	sides.Go(func() error { return e.Ensure(running, e.jupyterEnvironment().Part) })
	sides.Go(func() error {
		if err := e.Ensure(running, e.kernelPart()); err != nil {
			return err
		}
		return compile(running)
	})
	return sides.Wait()
}

func pin(name string) []byte {
	content, err := pins.ReadFile("pins/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return content
}
