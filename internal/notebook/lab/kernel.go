package lab

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/home"
)

const kernelName = "gonb"

var (
	//go:embed add-module.sh
	addModuleScript []byte
	//go:embed goimports.sh
	goimportsScript []byte
	//go:embed go.sh
	goScript []byte
)

// jupyterData is Jupyter's data folder. The kernel in it points at one toolkit.
func (e *Environment) jupyterData() string { return e.Folder("jupyter", []byte(e.toolkit)) }

func (e *Environment) registerKernel() error {
	kernelBin, scripts := filepath.Join(e.kernelPart().Folder, "bin"), filepath.Join(e.jupyterData(), "bin")
	path := []string{scripts, filepath.Join(e.goplsPart().Folder, goplsScripts), e.goTool.bin()}
	literal := strings.NewReplacer("$", "$$").Replace // Jupyter expands variables in env
	env := map[string]string{
		"PATH": literal(strings.Join(path, string(os.PathListSeparator))) + string(os.PathListSeparator) + "${PATH}",
		// Cells never use the network unasked.
		"GOPROXY":          "off",
		"DSFKIT_GOPROXY":   literal(e.goTool.GOPROXY),
		"DSFKIT_GOIMPORTS": literal(filepath.Join(kernelBin, "goimports")),
		"DSFKIT_GO":        literal(filepath.Join(e.goTool.bin(), "go")),
		"GOWORK":           "",
	}
	for _, setting := range goSettings {
		name, value, _ := strings.Cut(setting, "=")
		env[name] = value
	}
	spec, err := json.MarshalIndent(map[string]any{
		"argv":           []string{filepath.Join(kernelBin, "gonb"), "--kernel", "{connection_file}", "-go_work=" + e.toolkit, "-raw_error"},
		"display_name":   "Go (dsfkit)",
		"language":       "go",
		"interrupt_mode": "message",
		"env":            env,
	}, "", "  ")
	if err != nil {
		return err
	}
	return errors.Join(
		atomicfile.Write(filepath.Join(scripts, "add-module"), addModuleScript, 0o755),
		atomicfile.Write(filepath.Join(scripts, "go"), goScript, 0o755),
		atomicfile.Write(filepath.Join(scripts, "goimports"), goimportsScript, 0o755),
		atomicfile.Write(filepath.Join(e.jupyterData(), "kernels", kernelName, "kernel.json"), spec, 0o600),
	)
}

// Ctrl-C and a closed terminal reach Python too, and would end it with its
// kernels left running. So it waits for our SIGTERM, and then unwinds. Ignoring
// the signals outright would pass to cells, which could not be interrupted.
const signalPreamble = `import os, signal, sys
def unwind(*_):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # abandoned tasks would print tracebacks
    sys.exit(1)
signal.signal(signal.SIGINT, lambda *_: None)
signal.signal(signal.SIGHUP, lambda *_: None)
signal.signal(signal.SIGTERM, unwind)
`

// jupyter returns a command for a Python script that sees the private kernel
// and settings only.
func (e *Environment) jupyter(ctx context.Context, script string, args ...string) *exec.Cmd {
	cmd := home.Command(ctx, e.jupyterEnvironment().Program, append([]string{"-I", "-X", "utf8", "-c", signalPreamble + script}, args...)...)
	cmd.Env = append(cmd.Env,
		"JUPYTER_DATA_DIR="+e.jupyterData(),
		"JUPYTER_PATH="+e.jupyterData(),
		"JUPYTER_RUNTIME_DIR="+filepath.Join(e.jupyterData(), "runtime"),
		"JUPYTER_CONFIG_DIR="+filepath.Join(e.Path, "config"),
	)
	return cmd
}
