package main

import (
	"encoding/json"
	"testing"
)

func TestStudyKeepsItsJSONContract(t *testing.T) {
	var study struct {
		Format   int `json:"format"`
		Problems int `json:"problems"`
		Levels   []struct {
			Variance float64            `json:"variance"`
			Solved   map[string]float64 `json:"solved"`
			OnPath   map[string]float64 `json:"on_path"`
		} `json:"levels"`
	}
	status, stdout, stderr := dsfkitSays(t, "study", "--json")
	if err := json.Unmarshal([]byte(stdout), &study); status != 0 || err != nil || study.Format != 1 || study.Problems != 963900 ||
		len(study.Levels) != 51 {
		t.Fatal(status, err, stderr, study)
	}
	first, last := study.Levels[0], study.Levels[50]
	if first.Variance != 1e-5 || last.Variance != 10 || first.Solved["m0"] < 0.4 ||
		min(first.Solved["m1"], first.Solved["m2"], first.OnPath["m1"], first.OnPath["m2"]) < 0.99 || last.Solved["m2"] > 0.1 {
		t.Error(first, last)
	}
}

func TestStudyTakesAUsersSystem(t *testing.T) {
	_, stdout, stderr := dsfkitSays(t, "study", "../../datasets/ring_system.json", "--replicates=6", "--variances=0.001", "--additive")
	expectText(t, stdout+stderr, "300 simulated problems", "6 replicates", "additive noise")
}
