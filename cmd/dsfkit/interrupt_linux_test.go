package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A terminal sends Ctrl-C to the whole process group, and kernels are outside it.
func TestCtrlCLeavesNoKernelRunning(t *testing.T) {
	needsJupyter(t)
	program := filepath.Join(t.TempDir(), "dsfkit")
	if output, err := exec.Command("go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	folder := t.TempDir()
	// The cell's parent is the kernel. Its output would come only at its end, so it uses a file.
	notebook := writeNotebook(t, "%%\nos.WriteFile(`"+folder+"/pid`, fmt.Appendln(nil, os.Getppid()), 0o644)\ntime.Sleep(5 * time.Minute)")
	cmd := exec.Command(program, "run", notebook)
	var log strings.Builder
	cmd.SysProcAttr, cmd.Stderr = &syscall.SysProcAttr{Setpgid: true}, &log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var kernel []byte
	started := eventually(8*time.Minute, func() bool {
		kernel, _ = os.ReadFile(filepath.Join(folder, "pid"))
		return strings.HasSuffix(string(kernel), "\n")
	})
	if err := syscall.Kill(-cmd.Process.Pid, syscall.SIGINT); err != nil {
		t.Fatal(err)
	}
	if _ = cmd.Wait(); !started || cmd.ProcessState.ExitCode() != exitInterrupted || strings.Contains(log.String(), "Traceback") {
		t.Fatalf("%v: %s", cmd.ProcessState, &log)
	}
	if !eventually(30*time.Second, func() bool {
		arguments, _ := os.ReadFile("/proc/" + strings.TrimSpace(string(kernel)) + "/cmdline")
		return len(arguments) == 0
	}) {
		t.Errorf("kernel %s is still running", kernel)
	}
}

func eventually(patience time.Duration, holds func() bool) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		if holds() {
			return true
		}
	}
	return false
}
