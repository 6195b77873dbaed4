package release

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

func TestSavedResultsOpenWholeAndWork(t *testing.T) {
	eachSaved(t, "result", func(t *testing.T, file string) {
		result, err := dsfkit.LoadResult(file)
		check(t, err)

		// --truth and --predict add fields that are not part of a Result.
		var extras struct {
			Comparison *dsfkit.Comparison `json:"comparison"`
			Prediction *dsfkit.Prediction `json:"prediction"`
		}
		check(t, json.Unmarshal(read(t, file), &extras))
		expectWhole(t, file, result, extras)
		expectPrints(t, result, result.Nodes[0])

		expectAnotherStructure(t, result)
		expectComparison(t, result)
		if result.Method == dsfkit.Auto && result.Data.Damping == 0 { // step responses hold no steady state
			expectPrediction(t, result)
		}
		model, err := dsfkit.LoadModel(file)
		check(t, err)
		simulated, err := dsfkit.Simulate(model, dsfkit.Noise{})
		check(t, err)
		if !slices.Equal(simulated.Nodes, result.Nodes) {
			t.Errorf("as a model it has the nodes %v, not %v", simulated.Nodes, result.Nodes)
		}
	})
}

func TestSavedDataOpenWholeAndWork(t *testing.T) {
	eachSaved(t, "data", func(t *testing.T, file string) {
		data := open[dsfkit.Data](t, file)
		expectPrints(t, data, data.Nodes[0])
		_, err := dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2})
		check(t, err)
	})
}

func TestSavedBoundsOpenWholeAndWork(t *testing.T) {
	eachSaved(t, "bound", func(t *testing.T, file string) {
		bound := open[dsfkit.Bound](t, file)
		expectPrints(t, bound, "separation")
		data, err := bound.DataAt(0.01)
		check(t, err)
		expectPrints(t, data, bound.Truth.Data.Nodes[0])
	})
}

func TestSavedSurveysOpenWholeAndWork(t *testing.T) {
	eachSaved(t, "survey", func(t *testing.T, file string) {
		survey := open[dsfkit.Survey](t, file)
		expectPrints(t, survey, "separation")
		sample, err := survey.Sample(survey.Samples[0].Condition, survey.Samples[0].Replicates)
		check(t, err)
		if chance := sample.Chance(1e-9); chance.Value != 1 {
			t.Errorf("the chance of bearing almost no noise is %v", chance)
		}
	})
}

func TestSavedStudiesOpenWholeAndWork(t *testing.T) {
	eachSaved(t, "study", func(t *testing.T, file string) {
		expectPrints(t, open[dsfkit.Study](t, file), "M2")
	})
}

func eachSaved(t *testing.T, kind string, test func(t *testing.T, file string)) {
	t.Helper()
	for _, file := range glob(t, "testdata/v*/saved/"+kind+"_*.json") {
		t.Run(filepath.ToSlash(file), func(t *testing.T) { test(t, file) })
	}
}

// open also checks that nothing is lost.
func open[T any](t *testing.T, file string) *T {
	t.Helper()
	value := new(T)
	check(t, json.Unmarshal(read(t, file), value))
	expectWhole(t, file, value)
	return value
}

// expectWhole checks that the parts, written again, together hold every value in the file.
func expectWhole(t *testing.T, file string, parts ...any) {
	t.Helper()
	var stored, kept map[string]any
	check(t, json.Unmarshal(read(t, file), &stored))
	for _, part := range parts {
		written, err := json.Marshal(part)
		check(t, err)
		check(t, json.Unmarshal(written, &kept))
	}
	expectKept(t, "", stored, kept)
}

// expectKept lets objects gain fields, and nothing else change.
func expectKept(t *testing.T, path string, stored, kept any) {
	t.Helper()
	switch stored := stored.(type) {
	case map[string]any:
		object, _ := kept.(map[string]any)
		for key, value := range stored {
			if _, found := object[key]; !found {
				t.Errorf("%s.%s is lost", path, key)
				continue
			}
			expectKept(t, path+"."+key, value, object[key])
		}
	case []any:
		list, isList := kept.([]any)
		if !isList || len(list) != len(stored) {
			t.Errorf("%s was %v, and is now %v", path, stored, kept)
			return
		}
		for k := range stored {
			expectKept(t, fmt.Sprintf("%s[%d]", path, k), stored[k], list[k])
		}
	default:
		if stored != kept {
			t.Errorf("%s was %v, and is now %v", path, stored, kept)
		}
	}
}

type printable interface {
	fmt.Stringer
	Summary() string
	Tables() []dsfkit.Table
}

func expectPrints(t *testing.T, value printable, word string) {
	t.Helper()
	if value.Summary() == "" || len(value.Tables()) == 0 {
		t.Error("the summary or the tables are missing")
	}
	if text := value.String(); !strings.Contains(strings.ToLower(text), strings.ToLower(word)) {
		t.Errorf("%q is missing from:\n%s", word, text)
	}
}

func expectAnotherStructure(t *testing.T, result *dsfkit.Result) {
	t.Helper()
	links := len(result.Network.Effects) - 1
	other, err := result.At(links)
	check(t, err)
	if got := len(other.Network.Effects); got != links {
		t.Errorf("At(%d) has %d links", links, got)
	}
}

func expectComparison(t *testing.T, result *dsfkit.Result) {
	t.Helper()
	own := &dsfkit.Known{}
	for _, effect := range result.Network.Effects {
		own.Links = append(own.Links, dsfkit.Link{From: effect.From, To: effect.To})
	}
	comparison, err := result.Compare(own)
	check(t, err)
	if comparison.Precision != 1 || comparison.Recall != 1 {
		t.Errorf("against its own links: %v", comparison)
	}
}

func expectPrediction(t *testing.T, result *dsfkit.Result) {
	t.Helper()
	prediction, err := result.Predict(dsfkit.Doses{result.Nodes[0]: 1})
	check(t, err)
	fitted := result.Verdict.Fitted[0][0]
	if response := prediction.Responses[0]; !(response.Low < fitted && fitted < response.High) {
		t.Errorf("the prediction %v misses the fitted response %g", response, fitted)
	}
}
