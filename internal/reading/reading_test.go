package reading

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// describe reads files, given by name, and lists the samples a line each.
func describe(t *testing.T, options Options, texts map[string]string) string {
	t.Helper()
	folder := fstest.MapFS{}
	for name, text := range texts {
		folder[name] = &fstest.MapFile{Data: []byte(text)}
	}
	options.FS = folder
	e, err := New(options).Experiment(slices.DeleteFunc(slices.Sorted(maps.Keys(texts)), func(name string) bool {
		return name == options.Design
	}))
	if err != nil {
		t.Fatal(err)
	}
	lines := []string{fmt.Sprint(e.Readouts, e.NodeNames())}
	for _, s := range e.Samples {
		var doses []string
		for _, dose := range s.Doses {
			doses = append(doses, fmt.Sprint(e.Perturbations[dose.Perturbation].Name, "×", dose.Amount))
		}
		lines = append(lines, fmt.Sprintf("%s %v #%d at %g, control %d: %v", s.Batch, doses, s.Replicate, s.At, s.Control, s.Values))
	}
	return strings.Join(lines, "\n")
}

func TestTheExperimentKeepsWhatGLeavesOut(t *testing.T) {
	got := describe(t, Options{}, map[string]string{
		"1.csv": ",wt,siA,siB,siA+siB\nA,1,2,3,4\nB,5,6,7,8\nC,9,10,11,12\n",
		"2.csv": ",C,B,A\nsiA,13,14,15\nwt,16,17,18\n",
	})
	const want = `[A B C] [A B]
1.csv [] #0 at 0, control 1: [1 5 9]
1.csv [A×1] #1 at 0, control 1: [2 6 10]
1.csv [B×1] #1 at 0, control 1: [3 7 11]
1.csv [A×1 B×1] #0 at 0, control 1: [4 8 12]
2.csv [] #0 at 0, control 2: [18 17 16]
2.csv [A×1] #2 at 0, control 2: [15 14 13]`
	if got != want {
		t.Error(got)
	}
}

func TestADesignGivesTheDoses(t *testing.T) {
	got := describe(t, Options{Design: "p.csv"}, map[string]string{"y.csv": "A,1,2,3\nB,4,5,6\n", "p.csv": "B,0,2,1\nA,-1,0,3\n"})
	const want = `[A B] [A B]
y.csv [A×-1] #0 at 0, control 0: [1 4]
y.csv [B×2] #0 at 0, control 0: [2 5]
y.csv [B×1 A×3] #0 at 0, control 0: [3 6]`
	if got != want {
		t.Error(got)
	}
}

func TestTimesCountFromTheStep(t *testing.T) {
	got := describe(t, Options{StepAt: 10, Until: 12}, map[string]string{
		"t.csv": "perturbed,time,A,B\nsiB,11,1,2\nsiB,10,3,4\nsiA,12,5,\nsiA,13,7,8\nsiA,14,7,8\ncontrol,10,9,10\n",
	})
	const want = `[A B] [A B]
t.csv [] #0 at 0, control 1: [9 10]
t.csv [B×1] #1 at 0, control 1: [3 4]
t.csv [B×1] #1 at 1, control 1: [1 2]
t.csv [A×1] #1 at 2, control 1: [5]`
	if got != want {
		t.Error(got)
	}
}
