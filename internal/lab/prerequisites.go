package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// goTool is what "go env" says of the toolchain that builds the checkout.
type goTool struct{ GOROOT, GOVERSION, GOPROXY string }

func (g goTool) bin() string { return filepath.Join(g.GOROOT, "bin") }

// locate finds the checkout, Go and the folder for the environment.
func (e *Environment) locate(ctx context.Context) (err error) {
	if runtime.GOOS == "windows" {
		return errors.New("the GoNB kernel does not run on Windows itself; run this command in WSL (wsl --install), or use dsfkit reconstruct, which needs no kernel")
	}
	if e.checkout, err = findCheckout(); err != nil {
		return err
	}
	if strings.Contains(e.checkout, ",") {
		return fmt.Errorf("%s: GoNB cannot use a folder with a comma in its path; move or rename it", e.checkout)
	}
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("notebooks need Go 1.26 or later, and there is no go on the PATH; get it from https://go.dev/dl")
	}
	cmd := command(ctx, "go", "env", "-json", "GOROOT", "GOVERSION", "GOPROXY")
	cmd.Dir = e.checkout
	output, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(output, &e.goTool)
	}
	if err != nil {
		return fmt.Errorf("go env failed in %s (%w); install Go 1.26 or later from https://go.dev/dl", e.checkout, err)
	}

	if e.home = os.Getenv("DSFKIT_HOME"); e.home == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return fmt.Errorf("there is no cache folder (%w); set DSFKIT_HOME to a folder for the notebook environment", err)
		}
		e.home = filepath.Join(cache, "dsfkit")
	}
	if e.home, err = filepath.Abs(e.home); err == nil {
		err = os.MkdirAll(e.home, 0o700)
	}
	if err != nil {
		return fmt.Errorf("%w; set DSFKIT_HOME to a writable folder for the notebook environment", err)
	}
	return nil
}

// findCheckout looks for the toolkit's source, which cells compile against:
// above the current folder, and then where this program was built.
func findCheckout() (string, error) {
	current, _ := os.Getwd()
	_, thisFile, _, _ := runtime.Caller(0)
	for _, folder := range []string{current, filepath.Dir(thisFile)} {
		for ; filepath.IsAbs(folder) && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
			manifest, _ := os.ReadFile(filepath.Join(folder, "go.mod"))
			if fields := strings.Fields(string(manifest)); len(fields) > 1 && fields[1] == "github.com/dsfkit/dsf" {
				return folder, nil
			}
		}
	}
	return "", errors.New("notebooks need dsfkit's source, and it is neither here nor where this program was built; run the command inside a clone of the repository")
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
	const getPython = "install it from https://www.python.org/downloads or with your package manager (apt install python3 python3-venv; brew install python), or set DSFKIT_PYTHON to one"
	var firstFault error
	for _, name := range candidates {
		path, err := exec.LookPath(name)
		switch {
		case err != nil:
			continue
		case command(ctx, path, "-c", "import sys; sys.exit(sys.version_info < (3, 9))").Run() != nil:
			err = fmt.Errorf("JupyterLab needs Python 3.9 or later, and %s is older or does not start; %s", path, getPython)
		case command(ctx, path, "-c", "import venv, ensurepip").Run() != nil:
			err = fmt.Errorf("%s lacks Python's venv module; install it (on Debian and Ubuntu: apt install python3-venv), or set DSFKIT_PYTHON to another Python", path)
		default:
			return path, nil
		}
		if firstFault == nil {
			firstFault = err
		}
	}
	if firstFault != nil {
		return "", firstFault
	}
	return "", fmt.Errorf("JupyterLab needs Python 3.9 or later, and %s was not found; %s", candidates[0], getPython)
}
