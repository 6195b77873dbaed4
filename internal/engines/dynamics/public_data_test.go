package dynamics_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
)

func publicFile(t *testing.T, name string) string {
	folder := os.Getenv("DSFKIT_PUBLIC_DATA")
	if folder == "" {
		t.Skip("DSFKIT_PUBLIC_DATA is not set")
	}
	return filepath.Join(folder, name)
}

func TestOneTCLabFilePredictsTheOther(t *testing.T) {
	options := dsfkit.LoadOptions{Inputs: map[string]string{"Heater 1": "Temperature 1", "Heater 2": "Temperature 2"}}
	files := []string{publicFile(t, "tclab/steps_data.txt"), publicFile(t, "tclab/random_steps_data.txt")}
	for k, file := range files {
		fit, other := must(dsfkit.Reconstruct(must(dsfkit.LoadWith(options, file)))), must(dsfkit.LoadRuns(options, files[1-k]))
		errorOf := func(r *dsfkit.Result) float64 {
			scores := must(r.Simulate(other...)).Scores
			return math.Hypot(scores[0].RMSE, scores[1].RMSE)
		}
		both, without := must(fit.At(2)), errorOf(must(fit.At(0)))
		t.Logf("%s: RMSE %.2f, with both links %.2f and with none %.2f\n%v", file, errorOf(fit), errorOf(both), without, both.Network.Tables()[0])
		if len(fit.Network.Effects) == 0 || max(errorOf(fit), errorOf(both)) >= without ||
			slices.ContainsFunc(both.Network.Dynamics.Links, func(link dsfkit.Transfer) bool { return link.Gain.Value <= 0 }) {
			t.Error(fit)
		}
		if slices.ContainsFunc(fit.Links, func(c dsfkit.Candidate) bool { return !c.Selected && !c.Undecided }) {
			t.Errorf("heat flows both ways, yet a link is ruled out:\n%v", fit)
		}
	}
}

// The file has no inputs, so each step is written out as one, on the first clock.
func TestTheRepressilatorIsReadAsOneDriftingRecord(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(string(must(os.ReadFile(publicFile(t, "repressilator/cuvette1.csv"))))), "\n")
	text := "u1,u2,u3," + lines[0]
	for _, line := range lines[1:] {
		text += "\n"
		for _, step := range []float64{6740, 9260, 12620} {
			text += map[bool]string{false: "0,", true: "1,"}[must(strconv.ParseFloat(strings.Split(line, ",")[0], 64)) >= step]
		}
		text += line
	}
	options := dsfkit.LoadOptions{Inputs: map[string]string{"u1": "y1c1", "u2": "y2c1", "u3": "y3c1"}, Until: 19160}
	options.FS = fstest.MapFS{"record.csv": {Data: []byte(text)}}
	fit := must(dsfkit.Reconstruct(must(dsfkit.LoadWith(options, "record.csv"))))
	if t.Log(fit); !strings.Contains(strings.Join(fit.Warnings, ""), "too few to show G") {
		t.Error("nothing warns of how short the record is")
	}
}
