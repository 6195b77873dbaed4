package datasets_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func TestEachExampleGivesItsSignedTruth(t *testing.T) {
	for _, example := range append(datasets.All(), datasets.Signalling(), datasets.Resistant(), datasets.Rig()) {
		truth, found := dsfkit.Must(example.Truth()), dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(example.Load()))).Network.Effects
		for _, e := range found {
			k := slices.Index(truth.Links, dsfkit.Link{From: e.From, To: e.To})
			if k < 0 || float64(truth.Signs[k])*e.Weight < 0 || len(found) != len(truth.Links) {
				t.Errorf("%s: %s → %s has weight %g, among %d links, and the truth is %v", example.File, e.From, e.To, e.Weight, len(found), truth)
				break
			}
		}
		system, err := example.System()
		if (err == nil) != (example.SystemFile != "") || err == nil && len(dsfkit.Must(system.Links())) != len(truth.Links) {
			t.Errorf("%s: %v, %v", example.File, system, err)
		}
		if len(found) == 0 || !strings.HasPrefix(example.String(), "Simulated") {
			t.Error(example, found)
		}
	}
}

func TestSaveKeepsAnEditedCopy(t *testing.T) {
	folder := t.TempDir()
	path := dsfkit.Must(datasets.Ring().Save(folder))
	if nodes := dsfkit.Must(dsfkit.Load(path)).Nodes; len(nodes) != 3 {
		t.Error(nodes)
	}
	if err := os.WriteFile(path, []byte("mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	if content := dsfkit.Must(os.ReadFile(dsfkit.Must(datasets.Ring().Save(folder)))); string(content) != "mine" {
		t.Error("the edited copy was replaced")
	}
}

func ExampleRing() {
	data := dsfkit.Must(datasets.Ring().Load())
	fmt.Println(data.Nodes, dsfkit.Must(datasets.Ring().Truth()).Links)
	// Output: [x1 x2 x3] [x1 → x2 x2 → x3 x3 → x1]
}
