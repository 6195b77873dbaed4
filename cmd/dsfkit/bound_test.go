package main

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/support/list"
)

const ringSystem = "../../datasets/ring_system.json"

// boundReport is the JSON contract, written out so that a renamed field fails a test.
type boundReport struct {
	Format  int                 `json:"format"`
	Radii   map[string]*float64 `json:"radii"`
	Reasons map[string]string   `json:"reasons"`
	Samples []struct {
		Replicates int       `json:"replicates"`
		Radii      []float64 `json:"radii"`
	} `json:"samples"`
}

func boundJSON(t *testing.T, args ...string) (r boundReport) {
	t.Helper()
	status, stdout, stderr := dsfkitSays(t, append([]string{"bound", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(stdout), &r); status != 0 || err != nil || r.Format != 1 {
		t.Fatalf("status %d, %v: %s", status, err, stderr)
	}
	return r
}

func csvOf(t *testing.T, name string, rows [][]float64) string {
	t.Helper()
	text, err := json.Marshal(rows)
	if err != nil {
		t.Fatal(err)
	}
	return writeFile(t, name, strings.NewReplacer("],[", "\n", "[", "", "]", "").Replace(string(text)))
}

func TestBoundFromTablesGivesTheReference(t *testing.T) {
	var want struct {
		G         [][]float64
		Direction [][][]float64
		Radii     map[string]float64
	}
	if err := json.Unmarshal([]byte(readFile(t, "../../dsfkit/testdata/bound_ring_three_estimates.json")), &want); err != nil {
		t.Fatal(err)
	}
	args := []string{csvOf(t, "g.csv", want.G)}
	for _, replicate := range want.Direction {
		args = append(args, "--direction", csvOf(t, "noise.csv", replicate))
	}
	got := boundJSON(t, args...)
	for name, radius := range want.Radii {
		if got.Radii[name] == nil || math.Abs(*got.Radii[name]-radius) > 1e-8 {
			t.Errorf("%s: got %v, want %g", name, got.Radii[name], radius)
		}
	}
	if got := boundJSON(t, append(args, "--max=0.1")...); got.Radii["theorem"] != nil || got.Reasons["theorem"] != "no failure up to ε = 0.1" {
		t.Errorf("got %+v", got)
	}
}

func TestBoundTakesSystemsAndSavedResults(t *testing.T) {
	_, saved, _ := dsfkitSays(t, "reconstruct", ring, "--json")
	const starts = "--directions=64" // so that both searches find the worst
	exact, fitted := boundJSON(t, ringSystem, "--worst", starts), boundJSON(t, writeFile(t, "fit.json", saved), "--worst", starts)
	if ratio := *fitted.Radii["theorem"] / *exact.Radii["theorem"]; math.Abs(ratio-1) > 0.1 {
		t.Errorf("the fitted ring bears %g times the noise of the true one", ratio)
	}
	survey := boundJSON(t, ringSystem, "--omega", writeFile(t, "omega.csv", "0\n1\n"), "--random", "--directions=7", "--replicates=1,4",
		"--only=greedy")
	if len(survey.Samples) != 2 || survey.Samples[1].Replicates != 4 || len(survey.Samples[1].Radii) != 7 {
		t.Errorf("got %+v", survey)
	}
}

func TestBoundExitStatuses(t *testing.T) {
	noise := writeFile(t, "noise.csv", "0,1,0\n0,0,1\n1,0,0\n")
	for want, c := range map[string]struct {
		status int
		args   []string
	}{
		"needs no scan":              {2, []string{ringSystem, "--max=3"}},
		"only one of":                {2, []string{ringSystem, "--random", "--worst"}},
		"max is -1":                  {2, []string{ringSystem, "--random", "--max=-1"}},
		"z.csv: the direction Λ₀ is": {1, []string{ringSystem, "--direction", writeFile(t, "z.csv", "0,0,0\n0,0,0\n0,0,0\n")}},
		"G_t has 3 nodes":            {1, []string{ringSystem, "--direction", writeFile(t, "s.csv", "1,0\n0,1\n")}},
		"g.csv: the responses are":   {1, []string{writeFile(t, "g.csv", "1,1,0\n1,1,0\n0,0,1\n"), "--direction", noise}},
		"contradicts":                {1, []string{ringSystem, "--direction", noise, "--link", "x1:x2"}},
		"reconstruct them first":     {1, []string{ring, "--direction", noise}},
		"do not apply to this file":  {1, []string{ringSystem, "--direction", noise, "--rows=nodes"}},
	} {
		status, stdout, stderr := dsfkitSays(t, append([]string{"bound"}, c.args...)...)
		if expectText(t, stderr, want); status != c.status || stdout != "" {
			t.Errorf("%v: status %d", c.args, status)
		}
	}
}

func TestBoundWithoutADirectionIsGuaranteed(t *testing.T) {
	var got struct {
		Guaranteed struct {
			Radius    float64     `json:"radius"`
			FailsAt   float64     `json:"fails_at"`
			Direction [][]float64 `json:"direction"`
		} `json:"guaranteed"`
	}
	_, stdout, stderr := dsfkitSays(t, "bound", ringSystem, "--json")
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || got.Guaranteed.Radius < 0.2 || got.Guaranteed.FailsAt > 0.25 {
		t.Fatal(err, got, stderr)
	}
	peak := slices.Max(list.Map(slices.Concat(got.Guaranteed.Direction...), math.Abs))
	along := boundJSON(t, ringSystem, "--direction", csvOf(t, "noise.csv", got.Guaranteed.Direction))
	if norm := *along.Radii["greedy"] / peak; norm < got.Guaranteed.Radius || norm > got.Guaranteed.FailsAt {
		t.Errorf("M2 first fails at %g, outside %+v", norm, got)
	}
}

func TestDetailComesOnRequest(t *testing.T) {
	for _, args := range [][]string{{"bound", ringSystem, "--worst"}, {"plan", ringSystem, "--method=m2"}} {
		_, brief, _ := dsfkitSays(t, args...)
		_, whole, _ := dsfkitSays(t, append(args, "--detail")...)
		if brief == "" || !strings.HasPrefix(whole, brief) || len(whole) < len(brief)+200 || strings.Contains(whole, "e-1") {
			t.Errorf("%s\n%s", brief, whole)
		}
	}
}
