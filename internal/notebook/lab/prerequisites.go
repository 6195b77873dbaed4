package lab

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// goTool is what "go env" says of the toolchain that builds the toolkit.
type goTool struct{ GOROOT, GOVERSION, GOPROXY string }

func (g goTool) bin() string { return filepath.Join(g.GOROOT, "bin") }

// locate finds Go and the folder for the environment.
func (e *Environment) locate(ctx context.Context) (err error) {
	if runtime.GOOS == "windows" {
		return errors.New("the GoNB kernel does not run on Windows itself; run this command in WSL (wsl --install), " +
			"or use dsfkit reconstruct, which needs no kernel")
	}
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("notebooks need Go 1.26 or later, and there is no go on the PATH; get it from https://go.dev/dl")
	}
	cmd := command(ctx, "go", "env", "-json", "GOROOT", "GOVERSION", "GOPROXY")
	cmd.Dir = cmp.Or(findClone(), "/") // the go.mod of another project must not choose the toolchain
	output, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(output, &e.goTool)
	}
	if err != nil {
		return fmt.Errorf("go env failed in %s (%w); install Go 1.26 or later from https://go.dev/dl", cmd.Dir, err)
	}
	if found := e.goTool.GOVERSION; version.IsValid(found) && version.Compare(found, "go1.26") < 0 {
		return fmt.Errorf("notebooks need Go 1.26 or later, and the go on the PATH is %s; get a newer one from https://go.dev/dl", found)
	}

	if e.home, err = homeFolder(); err == nil {
		err = os.MkdirAll(e.home, 0o700)
	}
	if err != nil {
		return fmt.Errorf("%w; set DSFKIT_HOME to a writable folder for the notebook environment", err)
	}
	return nil
}

func homeFolder() (string, error) {
	if home := os.Getenv("DSFKIT_HOME"); home != "" {
		return filepath.Abs(home)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder (%w)", err)
	}
	return filepath.Abs(filepath.Join(cache, "dsfkit"))
}

// findPython returns the first Python that can hold the locked JupyterLab.
func findPython(ctx context.Context) (string, error) {
	candidates := []string{"python3", "python"}
	for minor := 14; minor >= 9; minor-- {
		candidates = append(candidates, fmt.Sprintf("python3.%d", minor))
	}
	if chosen := os.Getenv("DSFKIT_PYTHON"); chosen != "" {
		candidates = []string{chosen}
	}
	const getPython = "install it from https://www.python.org/downloads or with your package manager " +
		"(apt install python3 python3-venv; brew install python), or set DSFKIT_PYTHON to one"
	var firstFault error
	for _, name := range candidates {
		path, err := exec.LookPath(name)
		switch {
		case err != nil:
			continue
		case command(ctx, path, "-c", "import sys; sys.exit(sys.version_info < (3, 9))").Run() != nil:
			err = fmt.Errorf("JupyterLab needs Python 3.9 or later, and %s is older or does not start; %s", path, getPython)
		case command(ctx, path, "-c", "import venv, ensurepip").Run() != nil:
			err = fmt.Errorf("%s lacks Python's venv module; install it (on Debian and Ubuntu: apt install python3-venv), "+
				"or set DSFKIT_PYTHON to another Python", path)
		default:
			return path, nil
		}
		firstFault = cmp.Or(firstFault, err)
	}
	return "", cmp.Or(firstFault, fmt.Errorf("JupyterLab needs Python 3.9 or later, and %s was not found; %s", candidates[0], getPython))
}
