//go:build linux

// Command speed times the searches beside OpenBLAS and R's leaps, on the same
// problems, and prints the tables of docs/speed.md. Run it from the repository.
package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/dsfkit/dsf/internal/support/home"
)

func main() {
	log.SetFlags(0)
	var (
		rounds = flag.Int("rounds", 3, "problems of each size")
		only   = flag.String("only", "", "make only the comparisons whose titles match this `regexp`")
		order  = flag.String("trial", "", "time the one search that this `JSON` describes; the command calls itself so")
	)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if *order != "" {
		err = runTrial(ctx, *order)
	} else {
		err = compare(ctx, *only, max(*rounds, 1))
	}
	stop()
	if err != nil {
		log.Fatalln("speed:", err)
	}
}

func compare(ctx context.Context, only string, rounds int) error {
	pattern, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(comparisons(), func(c comparison) bool { return !pattern.MatchString(c.title) })
	if len(chosen) == 0 {
		return fmt.Errorf("no title matches %q", only)
	}
	folder, err := os.MkdirTemp("", "dsfkit-speed")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // the figures matter more than a folder left behind
	b := &bench{folder: folder}
	if b.python, err = installOpenBLAS(ctx); err != nil {
		return err
	}
	var results []map[job]outcome
	for round := range rounds {
		outcomes, err := b.round(ctx, chosen, round+1)
		if err != nil {
			return err
		}
		results = append(results, outcomes)
	}
	fmt.Print(report(chosen, results))
	return nil
}

// bench runs jobs, each in a process of its own.
type bench struct {
	folder string // for problems, and the built command
	python string
}

//go:embed requirements.txt
var requirements []byte

// installOpenBLAS returns a Python that has the build from SciPy's makers, which is newer than Debian's.
func installOpenBLAS(ctx context.Context) (python string, err error) {
	folder, err := home.Open(os.Stderr)
	if err != nil {
		return "", err
	}
	environment := folder.Python(home.Packages{Name: "openblas", Title: "OpenBLAS", Module: "scipy_openblas32", Requirements: requirements})
	return environment.Program, folder.Ensure(ctx, environment.Part)
}

// round runs every job once, on problems from one seed. The jobs of a comparison
// follow each other, so that a drift in the machine's speed touches both.
func (b *bench) round(ctx context.Context, comparisons []comparison, seed int) (map[job]outcome, error) {
	outcomes := map[job]outcome{}
	for _, c := range comparisons {
		for _, j := range c.jobs {
			if _, done := outcomes[j]; done {
				continue
			}
			o, err := b.run(ctx, j, seed)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.title, err)
			}
			log.Printf("round %d, %+v: %.3g s", seed, j, o.CPU)
			outcomes[j] = o
		}
		if err := c.checkAgreement(outcomes); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

// checkAgreement refuses to compare two searches of one problem that found different paths.
func (c comparison) checkAgreement(outcomes map[job]outcome) error {
	first, last := c.jobs[0], c.jobs[len(c.jobs)-1]
	a, b := outcomes[first].DeltaSum, outcomes[last].DeltaSum
	if first.Shape == last.Shape && a != 0 && b != 0 && !(math.Abs(a-b) <= 1e-10*a) {
		return fmt.Errorf("%s: δ sums to %.15g on one path and %.15g on the other", c.title, a, b)
	}
	return nil
}

func (b *bench) run(ctx context.Context, j job, seed int) (o outcome, err error) {
	file := filepath.Join(b.folder, fmt.Sprintf("%d-%d-%d.npy", j.Shape.Nodes, j.Shape.Frequencies, seed))
	if _, err := os.Stat(file); err != nil {
		if err := writeProblem(file, j.Shape, seed); err != nil {
			return o, err
		}
	}
	peer := []string{j.Program, file, strconv.Itoa(headerBytes), strconv.Itoa(replicates), strconv.Itoa(j.Shape.Nodes)}
	var words []string
	switch j.Program {
	case command:
		words = []string{filepath.Join(b.folder, "dsfkit"), "reconstruct", file, "--method", "m2"}
		if _, _, err := execute(ctx, 0, "go", "build", "-o", words[0], "./cmd/dsfkit"); err != nil {
			return o, err
		}
	case dpstrf, dpotrf:
		words = append([]string{b.python, "internal/dev/speed/lapack.py"}, peer...)
	case backward, exhaustive:
		words = append([]string{"Rscript", "internal/dev/speed/leaps.R"}, peer...)
	default:
		order, _ := json.Marshal(trial{j, file})
		words = []string{"/proc/self/exe", "-trial", string(order)}
	}
	output, seconds, err := execute(ctx, j.Threads, words...)
	if err != nil || j.Program == command { // which is timed from its start to its exit
		return outcome{CPU: seconds}, err
	}
	err = json.Unmarshal(output, &o)
	return o, err
}

// execute runs a program on so many threads, or on all for 0, and returns its
// output and its processor time.
func execute(ctx context.Context, threads int, words ...string) (output []byte, seconds float64, err error) {
	var complaints bytes.Buffer
	process := exec.CommandContext(ctx, words[0], words[1:]...)
	process.Stderr = &complaints
	process.Env = append(os.Environ(), fmt.Sprint("OPENBLAS_NUM_THREADS=", threads), fmt.Sprint("GOMAXPROCS=", threads))
	if output, err = process.Output(); err != nil {
		return nil, 0, fmt.Errorf("%s: %w; docs/speed.md lists what is needed\n%s", words[0], err, &complaints)
	}
	return output, (process.ProcessState.UserTime() + process.ProcessState.SystemTime()).Seconds(), nil
}
