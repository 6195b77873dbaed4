package lab

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/dsfkit/dsf/internal/support/home"
)

// goTool is what "go env" says of the toolchain that builds the toolkit.
type goTool struct{ GOROOT, GOVERSION, GOPROXY string }

func (g goTool) bin() string { return filepath.Join(g.GOROOT, "bin") }

// locate finds Go and the folder for the environment.
func (e *Environment) locate(ctx context.Context, log io.Writer) (err error) {
	if runtime.GOOS == "windows" {
		return errors.New("the GoNB kernel does not run on Windows itself; run this command in WSL (wsl --install), " +
			"or use dsfkit reconstruct, which needs no kernel")
	}
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("notebooks need Go 1.26 or later, and there is no go on the PATH; get it from https://go.dev/dl")
	}
	cmd := home.Command(ctx, "go", "env", "-json", "GOROOT", "GOVERSION", "GOPROXY")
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

	e.Home, err = home.Open(log)
	return err
}
