package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const ring = "../../datasets/ring.csv"

func dsfkitSays(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, log strings.Builder
	status = execute(t.Context(), args, &out, &log)
	return status, out.String(), log.String()
}

// report is the JSON contract, written out so that a renamed field fails a test.
type report struct {
	Format int      `json:"format"`
	Method string   `json:"method"`
	Nodes  []string `json:"nodes"`
	Links  []struct {
		From       string  `json:"from"`
		To         string  `json:"to"`
		Weight     float64 `json:"weight"`
		FullWeight float64 `json:"full_weight"`
		Score      float64 `json:"score"`
		Selected   bool    `json:"selected"`
	} `json:"links"`
	Delta      []float64 `json:"delta"`
	Confidence float64   `json:"confidence"`
	Warnings   []string  `json:"warnings"`
}

func reconstructJSON(t *testing.T, args ...string) (r report) {
	t.Helper()
	status, stdout, stderr := dsfkitSays(t, append([]string{"reconstruct", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(stdout), &r); status != 0 || err != nil {
		t.Fatalf("status %d, %v: %s", status, err, stderr)
	}
	return r
}

// selected returns the weights of the selected links, by "from>to".
func (r report) selected() map[string]float64 {
	weights := map[string]float64{}
	for _, link := range r.Links {
		if link.Selected {
			weights[link.From+">"+link.To] = link.Weight
		}
	}
	return weights
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}
