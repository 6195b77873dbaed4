package cluster

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// This Slurm trusts everyone, so nothing outside may reach it. Its loopback address resolves only if another interface has one.
const network = `set -e
hostname node
ip link set lo up
ip link add left type veth peer name right
ip address add 192.0.2.1/24 dev left
ip link set left up
ip link set right up`

const settings = `ClusterName=test
SlurmctldHost=node(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
SlurmctldLogFile=%[1]s/slurm.log
SlurmdLogFile=%[1]s/slurm.log
NodeName=node NodeAddr=127.0.0.1 CPUs=32 RealMemory=64000
PartitionName=usual Nodes=node Default=YES State=UP
PartitionName=long Nodes=node State=UP
`

// commandVariable names the built command, and tells the test that it is inside the namespaces.
const commandVariable = "DSFKIT_TEST_COMMAND"

// startSlurm runs the test again inside namespaces, whose end ends every process. There it returns the dsfkit command, and outside "".
func startSlurm(t *testing.T) (dsfkit string) {
	t.Helper()
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	if dsfkit = os.Getenv(commandVariable); dsfkit == "" {
		runInside(t)
		return ""
	}
	folder := t.TempDir()
	t.Setenv("SLURM_CONF", filepath.Join(folder, "slurm.conf"))
	if err := os.WriteFile(os.Getenv("SLURM_CONF"), fmt.Appendf(nil, settings, folder), 0o644); err != nil {
		t.Fatal(err)
	}
	run(t, "sh", "-c", network)
	for _, name := range []string{"slurmctld", "slurmd"} {
		daemon := exec.Command(name, "-D")
		if err := daemon.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() {
			_, _ = daemon.Process.Kill(), daemon.Wait()
			if log, _ := os.ReadFile(filepath.Join(folder, "slurm.log")); t.Failed() {
				t.Logf("%s", log[max(len(log)-3000, 0):])
			}
		})
	}
	await(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
	return dsfkit
}

func runInside(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("this starts a cluster")
	}
	isCI := os.Getenv("CI") != ""
	if _, err := exec.LookPath("slurmctld"); !isCI && (err != nil || os.Geteuid() != 0) {
		t.Skip("this needs root, and Debian's slurmctld, slurmd, slurm-client and iproute2")
	}
	dsfkit := filepath.Join(t.TempDir(), "dsfkit")
	run(t, "go", "build", "-o", dsfkit, "../../../cmd/dsfkit")
	words := []string{
		"unshare", "--net", "--uts", "--pid", "--kill-child", "--mount-proc", "env", commandVariable + "=" + dsfkit,
		"sh", "-c", `"$@"; exit`, "reaper", os.Args[0], "-test.v", "-test.timeout=9m", "-test.run=^" + t.Name() + "$",
	}
	if os.Geteuid() != 0 {
		words = append([]string{"sudo"}, words...)
	}
	t.Log(run(t, words...))
}

// run returns all that a program printed.
func run(t *testing.T, words ...string) string {
	t.Helper()
	output, err := exec.Command(words[0], words[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v\n%s", words, err, output)
	}
	return string(output)
}

func await(t *testing.T, what string, isThere func() bool) {
	t.Helper()
	for start := time.Now(); !isThere(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatalf("there is still not %s", what)
		}
	}
}
