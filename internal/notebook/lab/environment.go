// Package lab keeps a private JupyterLab with the GoNB kernel, and runs
// notebooks in it, in a browser or headless.
package lab

import (
	"context"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/dsfkit/dsf/internal/support/digest"
)

//go:embed pins
var pins embed.FS

// Environment is a finished set-up. Each part has a folder named after what it
// was made from, so clones and releases share what they can and never clash.
type Environment struct {
	home    string
	toolkit string // the module that cells compile against
	goTool  goTool

	logging sync.Mutex
	log     io.Writer
}

// Prepare sets up whatever is missing, and reports progress to log. With
// nothing missing it uses no network. Outside a clone, cells compile against
// carried, which is the module's source.
func Prepare(ctx context.Context, carried fs.FS, log io.Writer) (*Environment, error) {
	e := &Environment{log: log}
	if err := e.locate(ctx); err != nil {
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
	e := &Environment{log: log}
	if err := e.locate(ctx); err != nil {
		return err
	}
	return e.install(ctx, e.BuildCompletion)
}

// install makes JupyterLab, which mostly downloads, beside the kernel and then
// compile. If either side fails the other's work is of no use, so it stops too.
func (e *Environment) install(ctx context.Context, compile func(context.Context) error) error {
	sides, running := errgroup.WithContext(ctx)
	sides.Go(func() error { return e.installJupyter(running) })
	sides.Go(func() error {
		if err := e.ensure(running, e.kernelPart()); err != nil {
			return err
		}
		return compile(running)
	})
	return sides.Wait()
}

func (e *Environment) say(format string, args ...any) {
	e.logging.Lock()
	defer e.logging.Unlock()
	_, _ = fmt.Fprintf(e.log, format+"\n", args...) // losing progress must not stop the work
}

// folder names a part's folder after its ingredients.
func (e *Environment) folder(part string, ingredients ...[]byte) string {
	return filepath.Join(e.home, part+"-"+digest.Of(slices.Concat(ingredients...))[:10])
}

func pin(name string) []byte {
	content, err := pins.ReadFile("pins/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return content
}

// command returns a command that is asked to stop when ctx is done, and that
// sees none of the user's own Python or Jupyter set-up.
func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 15 * time.Second
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return strings.HasPrefix(name, "JUPYTER") || name == "PYTHONPATH" || name == "PYTHONHOME"
	})
	return cmd
}

// runQuietly runs a command, and shows the end of its output only if it fails.
func runQuietly(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, lastLines(output))
	}
	return nil
}

func lastLines(output []byte) string {
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return "    " + strings.Join(lines[max(len(lines)-12, 0):], "\n    ")
}
