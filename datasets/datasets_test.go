package datasets_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func TestRingGivesItsTruth(t *testing.T) {
	ring := datasets.Ring()
	found := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(ring.Load()))).Network.Effects
	if len(found) != len(ring.Truth) {
		t.Fatal(found)
	}
	for _, want := range ring.Truth {
		if !slices.ContainsFunc(found, func(e dsfkit.Effect) bool {
			return e.From == want.From && e.To == want.To && math.Abs(e.Weight-want.Weight) < 0.05
		}) {
			t.Errorf("%v is not in %v", want, found)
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
	fmt.Println(data.Nodes, len(datasets.Ring().Truth))
	// Output: [x1 x2 x3] 3
}
