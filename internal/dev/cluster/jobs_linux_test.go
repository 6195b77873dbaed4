package cluster

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/dev/screens"
)

// awkward would run a command or lose a part, if a shell or Slurm's patterns read it.
const awkward = `jobs $(touch ran) 'a" %j;`

func TestJobsOnSlurm(t *testing.T) {
	dsfkit := startSlurm(t)
	if dsfkit == "" {
		return
	}
	ring, err := filepath.Abs("../../../datasets/ring_system.json")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := screens.Small(1).Write("screen"); err != nil {
		t.Fatal(err)
	}
	onSlurm := func(words []string, more ...string) []string {
		return slices.Concat(words, []string{"--slurm", "--checkpoint", awkward}, more)
	}
	expectAsLocal := func(t *testing.T, words []string) string {
		t.Helper()
		var log strings.Builder
		words = append(slices.Clip(words[1:]), "--json")
		onCluster := exec.Command(dsfkit, onSlurm(words)...)
		onCluster.Stderr = &log
		remote, remoteErr := onCluster.Output()
		local, err := exec.Command(dsfkit, words...).Output()
		if err = cmp.Or(err, remoteErr); err != nil || len(local) == 0 || !bytes.Equal(local, remote) {
			t.Errorf("the results differ (%v):\n%s", err, &log)
		}
		return log.String()
	}

	t.Run("a killed task is all that is done again", func(t *testing.T) {
		words := []string{dsfkit, "reconstruct", "screen"}
		var log strings.Builder
		first := exec.Command(dsfkit, onSlurm(words, "--partition", "long", "--time", "7", "--memory", "321M", "--sbatch=--hold")[1:]...)
		first.Stderr = &log
		if err := first.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { run(t, "scancel", "--user=root") })
		var queued []string
		await(t, "a job in the queue", func() bool {
			queued = strings.Fields(run(t, "squeue", "--noheader", "--format=%F %P %l %m"))
			return len(queued) > 0
		})
		if want := []string{"long", "7:00", "321M"}; !slices.Equal(queued[1:], want) {
			t.Errorf("Slurm was asked for %q, want %q", queued[1:], want)
		}
		killAtWork(t, queued[0], "2")
		run(t, "scancel", queued[0]+"_3")
		run(t, "scontrol", "release", queued[0]+"_[0-1]")
		if err := first.Wait(); err == nil || !strings.Contains(log.String(), "the tasks 2,3 failed or were cancelled") {
			t.Fatalf("the first run ended with %v:\n%s", err, &log)
		}
		if again := expectAsLocal(t, words); !strings.Contains(again, "Step 1: 2 of 4 parts are done already") ||
			!strings.Contains(again, "Step 1: 2 tasks are job") {
			t.Errorf("the second run said:\n%s", again)
		}
		if third := expectAsLocal(t, words); strings.Contains(third, "tasks are job") {
			t.Errorf("finished work was submitted again:\n%s", third)
		}
	})
	t.Run("a repeated task does no harm", func(t *testing.T) {
		for _, folder := range jobFolders(t) {
			run(t, dsfkit, "task", folder, "1", "0")
		}
		expectAsLocal(t, []string{dsfkit, "reconstruct", "screen"})
	})
	for name, words := range map[string][]string{
		"the columns of M2":          {dsfkit, "reconstruct", "screen", "--method", "m2"},
		"the directions of a survey": {dsfkit, "bound", ring, "--random", "--directions", "12"},
	} {
		t.Run(name, func(t *testing.T) {
			if log := expectAsLocal(t, words); !strings.Contains(log, "tasks are job") {
				t.Errorf("nothing was submitted:\n%s", log)
			}
		})
	}
	t.Run("a refusal is passed on", func(t *testing.T) {
		words := onSlurm([]string{"reconstruct", "screen", "--seed=1"}, "--partition", "x; touch ran")
		said, err := exec.Command(dsfkit, words...).CombinedOutput()
		if err == nil || !strings.Contains(string(said), "invalid partition specified: x; touch ran") {
			t.Errorf("%v: %s", err, said)
		}
	})
	if ran := run(t, "find", ".", "-name", "ran"); ran != "" {
		t.Errorf("a name was run as a command: %s", ran)
	}
}

// killAtWork starts one held task, and kills it while it runs. A pipe in place of the request keeps it from ending first.
func killAtWork(t *testing.T, job, part string) {
	t.Helper()
	request := filepath.Join(jobFolders(t)[0], "request")
	run(t, "mv", request, request+".aside")
	run(t, "mkfifo", request)
	run(t, "scontrol", "release", job+"_"+part)
	isRunning := func() bool { return run(t, "squeue", "--noheader", "--states=RUNNING,COMPLETING") != "" }
	await(t, "a running task", isRunning)
	run(t, "scancel", "--full", "--signal=KILL", job+"_"+part)
	await(t, "an end to the task", func() bool { return !isRunning() })
	run(t, "mv", request+".aside", request)
}

func jobFolders(t *testing.T) (folders []string) {
	t.Helper()
	entries, err := os.ReadDir(awkward)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		folders = append(folders, filepath.Join(awkward, entry.Name()))
	}
	return folders
}
