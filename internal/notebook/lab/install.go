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
)

const retryAdvice = "The first start needs the network. Check the connection, any proxy settings and the free disk space, " +
	"then run the same command again; finished parts are kept."

// A virtual environment cannot be moved, so its own place is an ingredient.
func (e *Environment) pythonFolder() string {
	return e.folder("python", pin("requirements.txt"), pin("overrides.json"), []byte(e.home))
}

func (e *Environment) python() string { return filepath.Join(e.pythonFolder(), "bin", "python") }

func (e *Environment) installJupyter(ctx context.Context) error {
	folder := e.pythonFolder()
	return e.ensure(ctx, part{
		folder:   folder,
		activity: "Installing JupyterLab in " + folder,
		works: func(ctx context.Context) bool { // the Python that it was made from may have gone
			return command(ctx, e.python(), "-I", "-c", "import importlib.util as u, sys; sys.exit(not u.find_spec('jupyterlab'))").Run() == nil
		},
		make: func(ctx context.Context) error {
			python, err := findPython(ctx)
			if err != nil {
				return err
			}
			files := map[string][]byte{
				"requirements.txt": pin("requirements.txt"), "share/jupyter/lab/settings/overrides.json": pin("overrides.json"),
			}
			if err := writeFiles(folder, files); err != nil {
				return err
			}
			if err = runQuietly(command(ctx, python, "-I", "-m", "venv", folder)); err == nil {
				err = runQuietly(command(ctx, e.python(), "-I", "-m", "pip", "install", "--no-user", "--no-input", "--quiet",
					"--disable-pip-version-check", "--require-hashes", "--no-deps", "--requirement", filepath.Join(folder, "requirements.txt")))
			}
			if err != nil {
				return fmt.Errorf("installing JupyterLab with %s failed: %w\n%s", python, err, retryAdvice)
			}
			return nil
		},
	})
}

// goPrograms is a part built from a pinned module file's tool directives. They
// have modules of their own so that their versions do not move the toolkit's.
// The ingredient is whatever else will go into the folder.
func (e *Environment) goPrograms(name, activity string, ingredient []byte, programs ...string) part {
	manifest, sums := pin(name+".mod"), pin(name+".sum")
	folder := e.folder(name, manifest, sums, []byte(e.goTool.GOVERSION), ingredient)
	return part{
		folder:   folder,
		activity: activity,
		works: func(context.Context) bool {
			return !slices.ContainsFunc(programs, func(program string) bool { return !exists(filepath.Join(folder, "bin", program)) })
		},
		make: func(ctx context.Context) error {
			if err := writeFiles(folder, map[string][]byte{"go.mod": manifest, "go.sum": sums}); err != nil {
				return err
			}
			if err := runQuietly(e.goCommand(ctx, folder, "build", "-o", "bin/", "tool")); err != nil {
				return fmt.Errorf("building %s failed: %w\n%s", programs[0], err, retryAdvice)
			}
			return nil
		},
	}
}

func (e *Environment) kernelPart() part {
	return e.goPrograms("kernel", "Building the GoNB kernel and goimports", nil, "gonb", "goimports")
}

// warmCache fetches and compiles what cells import, so that the first cell is
// quick and needs no network. It runs at every start, since Go trims its cache.
func (e *Environment) warmCache(ctx context.Context) error {
	return e.withProgress("Compiling the toolkit for notebook cells", 2*time.Second, func() error {
		for _, args := range [][]string{{"mod", "download"}, {"build", "./dsfkit/...", "./datasets"}} {
			if err := runQuietly(e.goCommand(ctx, e.toolkit, args...)); err != nil {
				return fmt.Errorf("compiling the toolkit in %s failed: %w\n%s", e.toolkit, err, retryAdvice)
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
	cmd := command(ctx, filepath.Join(e.goTool.bin(), "go"), args...)
	cmd.Dir, cmd.Env = folder, append(append(cmd.Env, goSettings...), "GOWORK=off")
	return cmd
}

//go:embed gopls.sh
var goplsScript []byte

// The folder, within the gopls part, that kernels have on their PATH.
const goplsScripts = "scripts"

func (e *Environment) goplsPart() part {
	p := e.goPrograms("gopls", "Building gopls for code completion", goplsScript, "gopls")
	build, built, script := p.make, p.works, filepath.Join(p.folder, goplsScripts, "gopls")
	p.works = func(ctx context.Context) bool { return built(ctx) && exists(script) }
	p.make = func(ctx context.Context) error {
		if err := build(ctx); err != nil {
			return err
		}
		return atomicfile.Write(script, goplsScript, 0o755)
	}
	return p
}

// BuildCompletion builds gopls, which Serve otherwise does in the background.
func (e *Environment) BuildCompletion(ctx context.Context) error { return e.ensure(ctx, e.goplsPart()) }

// addCompletion builds gopls. GoNB looks for it only as a kernel starts.
func (e *Environment) addCompletion(ctx context.Context) {
	if e.goplsPart().ready(ctx) {
		return
	}
	if err := e.BuildCompletion(ctx); err == nil {
		e.say("Code completion (Tab) is ready. In a notebook that is open already, choose Kernel > Restart Kernel once.")
	} else if ctx.Err() == nil {
		e.say("Notebooks work, but without code completion: %v", err)
	}
}
