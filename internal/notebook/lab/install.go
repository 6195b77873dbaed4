package lab

import (
	"context"
	_ "embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/home"
)

func (e *Environment) jupyterEnvironment() home.Python {
	return e.Python(home.Packages{
		Name: "python", Title: "JupyterLab", Module: "jupyterlab", Requirements: pin("requirements.txt"),
		Files: map[string][]byte{"share/jupyter/lab/settings/overrides.json": pin("overrides.json")},
	})
}

// goPrograms is a part built from a pinned module file's tool directives. They
// have modules of their own so that their versions do not move the toolkit's.
// The ingredient is whatever else will go into the folder.
func (e *Environment) goPrograms(name, activity string, ingredient []byte, programs ...string) home.Part {
	manifest, sums := pin(name+".mod"), pin(name+".sum")
	folder := e.Folder(name, manifest, sums, []byte(e.goTool.GOVERSION), ingredient)
	return home.Part{
		Folder:   folder,
		Activity: activity,
		Works: func(context.Context) bool {
			return !slices.ContainsFunc(programs, func(program string) bool { return !home.Exists(filepath.Join(folder, "bin", program)) })
		},
		Make: func(ctx context.Context) error {
			if err := home.WriteFiles(folder, map[string][]byte{"go.mod": manifest, "go.sum": sums}); err != nil {
				return err
			}
			if err := home.RunQuietly(e.goCommand(ctx, folder, "build", "-o", "bin/", "tool")); err != nil {
				return fmt.Errorf("building %s failed: %w\n%s", programs[0], err, home.RetryAdvice)
			}
			return nil
		},
	}
}

func (e *Environment) kernelPart() home.Part {
	return e.goPrograms("kernel", "Building the GoNB kernel and goimports", nil, "gonb", "goimports")
}

// warmCache fetches and compiles what cells import, so that the first cell is
// quick and needs no network. It runs at every start, since Go trims its cache.
func (e *Environment) warmCache(ctx context.Context) error {
	return e.WithProgress("Compiling the toolkit for notebook cells", 2*time.Second, func() error {
		for _, args := range [][]string{{"mod", "download"}, {"build", "./dsfkit/...", "./datasets"}} {
			if err := home.RunQuietly(e.goCommand(ctx, e.toolkit, args...)); err != nil {
				return fmt.Errorf("compiling the toolkit in %s failed: %w\n%s", e.toolkit, err, home.RetryAdvice)
			}
		}
		return nil
	})
}

// Cells are compiled without cgo so that no C compiler is needed, and the cache
// is warm only for the same settings. Leaving out the debugger's tables saves a
// third of the time to build a cell, and panics still name their lines.
var goSettings = []string{"CGO_ENABLED=0", "GOTOOLCHAIN=local", "GOFLAGS=-buildvcs=false -ldflags=-s"}

func (e *Environment) goCommand(ctx context.Context, folder string, args ...string) *exec.Cmd {
	cmd := home.Command(ctx, filepath.Join(e.goTool.bin(), "go"), args...)
	cmd.Dir, cmd.Env = folder, append(append(cmd.Env, goSettings...), "GOWORK=off")
	return cmd
}

//go:embed gopls.sh
var goplsScript []byte

// The folder, within the gopls part, that kernels have on their PATH.
const goplsScripts = "scripts"

func (e *Environment) goplsPart() home.Part {
	p := e.goPrograms("gopls", "Building gopls for code completion", goplsScript, "gopls")
	build, built, script := p.Make, p.Works, filepath.Join(p.Folder, goplsScripts, "gopls")
	p.Works = func(ctx context.Context) bool { return built(ctx) && home.Exists(script) }
	p.Make = func(ctx context.Context) error {
		if err := build(ctx); err != nil {
			return err
		}
		return atomicfile.Write(script, goplsScript, 0o755)
	}
	return p
}

// addCompletion builds gopls. GoNB looks for it only as a kernel starts.
func (e *Environment) addCompletion(ctx context.Context) {
	if e.goplsPart().Ready(ctx) {
		return
	}
	if err := e.Ensure(ctx, e.goplsPart()); err == nil {
		e.Sayf("Code completion (Tab) is ready. In a notebook that is open already, choose Kernel > Restart Kernel once.")
	} else if ctx.Err() == nil {
		e.Sayf("Notebooks work, but without code completion: %v", err)
	}
}
