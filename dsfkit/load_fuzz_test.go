package dsfkit_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
)

// fuzzReading checks that any file gives an error that names it, or data and
// results that JSON can hold, which rules out NaN.
func fuzzReading(f *testing.F, ending string, seeds ...string) {
	for _, file := range slices.Concat(writtenFiles(), []string{"testdata/int16.npy"}, must(filepath.Glob(cases+"*"))) {
		if regexp.MustCompile(ending).MatchString(filepath.Ext(file)) {
			seeds = append(seeds, string(must(os.ReadFile(file))))
		}
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		data, err := loadTexts(loading{}, text)
		if err != nil {
			expectError(t, err, "1.csv")
			return
		}
		must(json.Marshal(data))
		for _, options := range []dsfkit.Options{{Sweeps: 16}, {Method: dsfkit.M0}, {Method: dsfkit.M2}} { // few sweeps, for many files
			if len(data.Nodes) > 12 {
				return
			}
			if fit, err := dsfkit.ReconstructWith(t.Context(), data, options); err == nil {
				if _, err := json.Marshal(fit); err != nil || strings.Contains(fit.String(), "Invalid result") {
					t.Fatal(err, fit)
				}
			}
		}
	})
}

func FuzzTables(f *testing.F) {
	fuzzReading(f, "csv|tsv|txt|gct|gz", "TR:S,TR:Ai,DA:ALL,DV:A,DV:B\n0,0,0,1,1\n1,0,5,2,3\n1,1,5,2,1\n",
		"4,1\n2,5", ",wt,A,B\nA,1,5,2\nB,1,3,6\n", "A\tB\n1\t2\n3\t4", ",A,A,B,B\nA,4,-4,1,1e-9\nB,2,NA,5,6",
		"perturbed,time,A,B\nA,0,1,1\nA,1,2,1\nA,2,3,2\nA,3,3,3\nB,0,1,1\nB,1,1,2\nB,2,1,3\nB,4,1,3\n",
		"contrast,gene,logFC,t,P.Value\nA,A,-2,4,0.1\nA,B,1,2,0.2\nB,A,0,0,1\nB,B,-1,3,0.1\n",
		"gene,siA_mean,siA_sem,siB_mean,siB_sem\nA,-2,0.1,0,0.1\nB,1,0,-3,0.2\n",
		"sample,plate,dose,A,B,ACTB\nctrl,1,0,20,21,18\nsiA,1,1,22,22,19\nsiB,1,1,20,24,17\nctrl,2,0,21,22,18\nsiA,2,2,24,22,18\n")
}

func FuzzSampleSheets(f *testing.F) {
	const values = "gene,a,b,c,c\nA,1,5,2,2\nB,1,3,6,0\nR,2,2,2,3\n"
	f.Add("sample,perturbation,dose,batch,context,time\na,control,,x,y,1\nb,A,2,x,y,1\nc,A+B,1+2,x,y,1\n")
	f.Add("sample,perturbation,use,values,reference,zeros,rows\na,,yes,cycles,R,missing,nodes\nb,A,,,,,\nc#1,B,,,,,\nc#2,B,no,,,,\n")
	f.Fuzz(func(t *testing.T, sheet string) {
		files := fstest.MapFS{"values.csv": {Data: []byte(values)}, "sheet.csv": {Data: []byte(sheet)}}
		if all, err := dsfkit.LoadContexts(loading{FS: files, Samples: "sheet.csv"}, "values.csv"); err != nil {
			expectError(t, err, ".csv")
		} else {
			must(json.Marshal(all))
		}
	})
}

func FuzzMAT(f *testing.F) { fuzzReading(f, "mat") }

func FuzzArrays(f *testing.F) { fuzzReading(f, "np|json") }

func FuzzLinks(f *testing.F) {
	f.Add("from,to,sign\nA,B,+\nB,C,-0.5\n")
	f.Add("source_genesymbol,target_genesymbol,is_stimulation,is_inhibition\nA,B,1,0\n")
	f.Add("A\tinhibits\tB\tC\nD\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, file := range []string{"links.csv", "links.sif"} {
			if known, err := knownFrom(file, text); err != nil {
				expectError(t, err, file)
			} else if len(known.Signs) != len(known.Links) {
				t.Error(known)
			}
		}
	})
}
