package main

import (
	"errors"
	"os"
	"os/exec"
	"testing"

	"golang.org/x/sys/unix"
)

// The test's own binary stands in for a container's first process, by asking Linux for the orphans of its descendants.
func TestOrphansAreReapedAndTheStatusIsPassedOn(t *testing.T) {
	if script := os.Getenv("DSFKIT_TEST_SUPERVISE"); script != "" {
		child := exec.Command("sh", "-c", script)
		if err := errors.Join(unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0), child.Start()); err != nil {
			t.Fatal(err)
		}
		os.Exit(reapUntil(child.Process.Pid))
	}
	const awaitOrphan = `orphan=$(sleep 0.1 >/dev/null & echo $!); for _ in $(seq 600); do [ -e /proc/$orphan ] || exit 7; sleep 0.1; done`
	for script, want := range map[string]int{awaitOrphan: 7, "kill -TERM $$": 143} {
		supervisor := exec.Command(os.Args[0], "-test.run", "^"+t.Name()+"$")
		supervisor.Env = append(os.Environ(), "DSFKIT_TEST_SUPERVISE="+script)
		if output, _ := supervisor.CombinedOutput(); supervisor.ProcessState.ExitCode() != want {
			t.Errorf("%s ended with %v: %s", script, supervisor.ProcessState, output)
		}
	}
}
