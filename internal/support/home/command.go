package home

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// Command returns a command that is asked to stop when ctx is done, and that
// sees none of the user's own Python or Jupyter set-up.
func Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 15 * time.Second
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return strings.HasPrefix(name, "JUPYTER") || name == "PYTHONPATH" || name == "PYTHONHOME"
	})
	return cmd
}

// RunQuietly runs a command, and shows the end of its output only if it fails.
func RunQuietly(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, LastLines(output))
	}
	return nil
}

// LastLines returns the end of a program's output, indented.
func LastLines(output []byte) string {
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return "    " + strings.Join(lines[max(len(lines)-12, 0):], "\n    ")
}
