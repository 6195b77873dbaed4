package reading_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

const cases = "../../dsfkit/testdata/cases/"

type options = dsfkit.LoadOptions

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func expectText(t *testing.T, text any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(text), part) {
			t.Errorf("%q is missing from: %v", part, text)
		}
	}
}

// expectLinks compares the default method's signed links with those of a file.
func expectLinks(t *testing.T, data *dsfkit.Data, file string) {
	t.Helper()
	var found []string
	for _, e := range must(dsfkit.Reconstruct(data)).Network.Effects {
		found = append(found, fmt.Sprintf("%s,%s,%c", e.From, e.To, fmt.Sprintf("%+f", e.Weight)[0]))
	}
	want := strings.Fields(string(must(os.ReadFile(cases + file))))[1:]
	if slices.Sort(found); !slices.Equal(found, slices.Sorted(slices.Values(want))) {
		t.Errorf("got %v, want %v", found, want)
	}
}

func TestFilesGiveTheirNetworkAndSayWhy(t *testing.T) {
	for _, c := range []struct {
		pattern string
		options options
		said    string
		guesses int
	}{
		{"melt_si.csv", options{}, `"variable" is perturbed and "gene" is measured, since the experiments are labelled as reagents`, 0},
		{"melt_levels.csv", options{}, "the mean of 3 controls", 0},
		{"melt.csv", options{Columns: map[string]string{"perturbed": "variable"}}, "since that was given", 0},
		{"square_T.csv", options{Rows: dsfkit.RowsAreExperiments}, "rows are experiments", 0},
		{"two_controls.csv", options{}, "siNT and untreated differ by far more than replicates do", 1},
		{"two_controls.csv", options{ControlLabel: "siNT"}, "not used: untreated_1", 0},
		{"nt2.csv", options{ControlLabel: "NT"}, "10 controls (NT-1 and NT-2)", 0},
		{"ct_ntc.csv", options{}, "without a template and no controls: NTC", 0},
		{"vs.xlsx", options{}, "responses", 0},
		{"deseq/*.csv", options{}, "There are standard errors", 0},
		{"batch.csv", options{}, "each batch's own control", 1},
		{"repscale.csv", options{}, "differ by factors", 0},
		{"stim.csv", options{Context: "EGF"}, `"stimulus" (none and EGF) tells contexts apart`, 0},
		{"gears_double.csv", options{}, "several nodes at once: EGFR+TP53", 0},
		{"ct.csv", options{}, "qPCR cycles", 0},
		{"ct_load.csv", options{}, "GAPDH is the reference", 1},
		{"ct_load.csv", options{Reference: []string{"GAPDH"}}, "by the reference GAPDH", 0},
		{"zeros.csv", options{}, "EGFR in control_2, DUSP6 in siEGFR_2 and MYC in siMAPK1_2", 1},
		{"fold.csv", options{}, "ratios, so the control is 1", 1},
		{"pct.csv", options{Values: dsfkit.ValuesAreRatios}, "ratios, so the control is 1", 0},
		{"wide_lfc_padj.csv", options{}, "1 replicate", 0},
		{"ts_units.csv", options{}, "times are in minutes", 0},
		{"fr_db.csv", options{}, "decibels, by their label, and the phases are degrees", 0},
		{"fr_mhz.csv", options{}, "from 0.1 to 10 rad/s", 0},
		{"inhib.csv", options{}, "matched to nodes by name", 0},
		{"midas.csv", options{}, "EGFRi blocks EGFR", 0},
		{"deseq_stacked.csv", options{}, "no replicates: baseMean, lfcSE, stat, pvalue and padj", 0},
		{"scanpy.csv", options{}, `"group" is perturbed`, 0},
		{"sample_first.csv", options{}, `"knockdown" is perturbed`, 0},
		{"t0ctrl.csv", options{FinalValues: true}, "The control is the untreated state at time 0", 0},
		{"ts_3.csv", options{FinalValues: true}, "Time 60 was taken as a steady state", 0},
		{"geneCTRL.csv", options{}, "hidden states: CTRL and ACTB", 0},
		{"upper_case.csv", options{}, "2 replicates", 0},
		{"levels.gct", options{}, "a GCT file", 0},
		{"time_stamp.xlsx", options{StepAt: 20}, "count from each run's first", 0},
	} {
		t.Run(c.pattern, func(t *testing.T) {
			t.Parallel()
			files := must(filepath.Glob(cases + c.pattern))
			links := map[string]string{"inhib.csv": "links_phospho.csv", "time_stamp.xlsx": "links_lettered.csv"}[c.pattern]
			if links == "" {
				links = "links.csv"
			}
			data := must(dsfkit.LoadWith(c.options, files...))
			if expectText(t, data, c.said); len(data.Guesses) != c.guesses {
				t.Errorf("the guesses are %q", data.Guesses)
			}
			expectLinks(t, data, links)

			// The sheet stands in for all that says what the samples and numbers are.
			sheet := must(dsfkit.WriteSamples(filepath.Join(t.TempDir(), "sheet.csv"), c.options, files...))
			again := must(dsfkit.LoadWith(options{Samples: sheet, Context: c.options.Context, StepAt: c.options.StepAt}, files...))
			if again.Guesses != nil {
				t.Errorf("with the sheet the guesses are %q", again.Guesses)
			}
			if len(again.Nodes) == len(data.Nodes) && c.pattern != "gears_double.csv" {
				expectLinks(t, again, links)
			}
		})
	}
}

func TestWhatCannotBeToldIsAWarningWhereverTheResultIsShown(t *testing.T) {
	const reversed = "every link is reversed"
	for _, file := range []string{"melt.csv", "square_T.csv", "v3.npy"} {
		fit := must(dsfkit.Reconstruct(must(dsfkit.Load(cases + file))))
		shown := []any{fit, fit.Warnings, fit.Summary(), fit.Data.Summary(), fit.LinkTable(), must(fit.Predict(dsfkit.Doses{fit.Nodes[0]: 1}))}
		for _, ending := range []string{".json", ".graphml", ".dot"} {
			shown = append(shown, string(must(os.ReadFile(must(fit.Save(filepath.Join(t.TempDir(), "fit"+ending)))))))
		}
		for _, text := range shown {
			expectText(t, text, reversed)
		}
		expectText(t, fit.Summary(), "If the files were read rightly, the data support")
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for file, cause := range map[string]string{
		"drugs.csv": "erlotinib=pEGFR, sorafenib=pRAF, trametinib=pMEK", "stim.csv": "2 contexts, none and EGF",
		"date_in_values.xlsx": `cell C3: "2024-05-01" is a date`,
	} {
		_, err := dsfkit.Load(cases + file)
		expectText(t, err, file, cause)
	}
}

func TestACorrectedSheetMendsTheReading(t *testing.T) {
	for file, c := range map[string]struct{ links, from, to string }{
		"square_T.csv": {"links.csv", ",nodes", ",experiments"},
		"melt.csv":     {"links.csv", "perturbed=gene", "perturbed=variable"},
		"drugs.csv":    {"links_phospho.csv", "", ""},
	} {
		sheet := must(dsfkit.WriteSamples(filepath.Join(t.TempDir(), "sheet.csv"), options{}, cases+file))
		must(0, os.WriteFile(sheet, []byte(strings.ReplaceAll(string(must(os.ReadFile(sheet))), c.from, c.to)), 0o644))
		data := must(dsfkit.LoadWith(options{Samples: sheet}, cases+file))
		if expectLinks(t, data, c.links); data.Warnings != nil {
			t.Error(data.Warnings)
		}
	}
}

func TestASheetNeverReplacesAnInput(t *testing.T) {
	content := must(os.ReadFile(cases + "levels.csv"))
	file := filepath.Join(t.TempDir(), "levels.csv")
	must(0, os.WriteFile(file, content, 0o644))
	_, err := dsfkit.WriteSamples(file, options{}, file)
	if expectText(t, err, "would be lost"); !slices.Equal(must(os.ReadFile(file)), content) {
		t.Error("it was replaced")
	}
}

func TestCyclesAreNamedInPAndPredictions(t *testing.T) {
	fit := must(dsfkit.Reconstruct(must(dsfkit.Load(cases + "ct.csv"))))
	prediction := must(fit.Predict(dsfkit.Doses{"EGFR": 1}))
	expectText(t, fit.Tables(), "in qPCR cycles")
	if expectText(t, prediction, "in qPCR cycles"); !prediction.InCycles || prediction.Responses[0].Value <= 0 {
		t.Error(prediction)
	}
}

func TestClockTimesAndStampsAreMinutes(t *testing.T) {
	want := must(dsfkit.LoadWith(options{StepAt: 20}, cases+"time_minutes.xlsx"))
	for _, file := range []string{"time_clock.xlsx", "time_stamp.xlsx"} {
		got := must(dsfkit.LoadWith(options{StepAt: 20}, cases+file))
		if expectText(t, got, "times are in minutes"); math.Abs(got.Damping/want.Damping-1) > 1e-9 ||
			fmt.Sprint(got.Tables()) != fmt.Sprint(want.Tables()) {
			t.Error(got)
		}
	}
	expectText(t, must(dsfkit.Load(cases+"time_stamp.xlsx")).Guesses, "--step-at")
}
