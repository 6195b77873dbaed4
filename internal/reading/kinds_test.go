package reading_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

func written(t *testing.T, content string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "data.csv")
	must(0, os.WriteFile(file, []byte(content), 0o644))
	return file
}

// response is a noisy one of node i to the knockdown of j, or to none for -1.
func (s *study) response(i, j int) float64 {
	if j < 0 || i == s.size {
		return 0.002 * s.NormFloat64()
	}
	return s.responses.At(i, j) + 0.002*s.NormFloat64()
}

// bySample writes a row for each of three replicates of the control and the knockdowns, after some leading cells.
func (s *study) bySample(header string, readouts []string, lead func(label string, k int) string,
	value func(i, j int, loading float64) float64) string {
	text := header + "," + strings.Join(readouts, ",") + "\n"
	for k := range 3 {
		for j := -1; j < s.size; j++ {
			label, loading := "ctrl", s.NormFloat64()
			if j >= 0 {
				label = "si" + genes[j]
			}
			text += lead(label, k)
			for i := range readouts {
				text += fmt.Sprintf(",%.5f", value(i, j, loading))
			}
			text += "\n"
		}
	}
	return text
}

// byPair writes a line for each pair of a knockdown and a gene.
func (s *study) byPair(header string, line func(perturbed, measured string, response float64) string) string {
	for j := range s.size {
		for i := range s.size {
			header += "\n" + line(genes[j], genes[i], s.response(i, j))
		}
	}
	return header + "\n"
}

// byGene writes a row for each gene, with some columns for each knockdown.
func (s *study) byGene(labels, cells string) string {
	text := "gene"
	for _, gene := range genes[:s.size] {
		text += "," + strings.ReplaceAll(labels, "@", gene)
	}
	for i := range s.size {
		text += "\n" + genes[i]
		for j := range s.size {
			text += "," + strings.ReplaceAll(cells, "@", fmt.Sprintf("%.5f", s.response(i, j)))
		}
	}
	return text + "\n"
}

func TestOtherFilesOfEachKindAreReadRightly(t *testing.T) {
	for seed := range uint64(5) {
		s := newStudy(seed)
		level := func(i, j int, _ float64) float64 { return 500 * float64(1+i) * (1 + s.response(i, j)) }
		samples := func(header, lead string, levels ...string) string {
			return s.bySample(header, genes[:s.size], func(label string, k int) string { return fmt.Sprintf(lead, label, levels[k]) }, level)
		}
		pairs := func(header, format string) string {
			return s.byPair(header, func(perturbed, measured string, x float64) string {
				return fmt.Sprintf(format, perturbed, measured, x, x/0.002)
			})
		}
		for name, c := range map[string]struct {
			content, said string
			hasErrors     bool
		}{
			"lettered replicates": {samples("", "%s_%s", "a", "b", "c"), "3 replicates", false},
			"animals":             {samples("sample,who", "%s,%s", "m1", "m2", "m3"), "3 replicates", false},
			"dates":               {samples("sample,when", "%s,%s", "2024-05-01", "2024-05-02", "2024-05-03"), "3 replicates", false},
			"parental":            {strings.ReplaceAll(samples("", "%s_%s", "1", "2", "3"), "ctrl", "parental"), "3 controls", false},
			"a pool":              {strings.ReplaceAll(samples("", "%s %s", "1", "2", "3"), "ctrl", "Non-targeting pool"), "3 controls", false},
			"a safe harbour":      {strings.ReplaceAll(samples("", "%s_%s", "1", "2", "3"), "ctrl", "sgAAVS1"), "3 controls", false},
			"dsRNA":               {strings.ReplaceAll(samples("", "%s %s", "1", "2", "3"), "ctrl", "dsRNA lacZ"), "3 controls", false},
			"sequencer's names":   {strings.ReplaceAll(samples("", "aligned/%s_rep%s.bam", "1", "2", "3"), "ctrl", "ctrl_S7"), "3 controls", false},
			"numbers in brackets": {samples("", "%s (%s)", "1", "2", "3"), "3 controls", false},
			"a wild genotype":     {strings.ReplaceAll(samples("", "%s %s", "1", "2", "3"), "ctrl", "+/+"), "3 controls", false},
			"a mouse each":        {samples("sample,mouse", "%s,%[1]s%s", "1", "2", "3"), "mean of 3 controls", false},
			"genotypes":           {pairs("gene,target,lfc", "%s-/-,%s,%[3]f"), `"gene" is perturbed`, false},
			"two names of a gene": {pairs("test_id,gene_id,sample_2,lfc", "%[2]s,%[2]s,si%[1]s,%[3]f"), `"sample_2" is perturbed`, false},
			"pandas' stack":       {pairs("level_0,level_1,0", "%s_kd,%s,%[3]f"), `"level_0" is perturbed`, false},
			"means and counts":    {pairs("knockdown,gene,mean_log2FC,sd,n", "%s,%s,%[3]f,0.004,4"), "no replicates", true},
			"limma, stacked":      {pairs("contrast,gene,logFC,AveExpr,t,P.Value,B", "%s,%s,%f,7.5,%f,0.01,3.5"), "no replicates", true},
			"edgeR, stacked":      {pairs("contrast,gene,logFC,logCPM,PValue,FDR", "%s,%s,%[3]f,7.5,0.01,0.02"), "no replicates", false},
			"Seurat": {pairs("cluster,gene,avg_log2FC,pct.1,pct.2,p_val_adj", "%s,%s,%[3]f,0.5,0.4,0.01"), `"cluster" is perturbed`,
				false},
			"limma, wide":                  {s.byGene("logFC.si@,t.si@,P.Value.si@,B.si@", "@,4.5,0.01,2.5"), "1 replicate", false},
			"means, deviations and counts": {s.byGene("si@_mean,si@_sd,si@_n", "@,0.004,4"), "1 replicate", true},
			"limits":                       {s.byGene("si@_log2FC,si@_lower,si@_upper", "@,-3,3"), "1 replicate", false},
			"a volcano plot":               {s.byGene("Difference si@,-Log p-value si@", "@,4.5"), "1 replicate", false},
			"contrasts in brackets":        {s.byGene("Log2 Fold Change (@ KO vs WT),FDR (@ KO vs WT)", "@,0.01"), "1 replicate", false},
			"coefficients":                 {pairs("perturbation,gene,beta,se", "%s,%s,%[3]f,0.002"), "no replicates", true},
			"sceptre":                      {pairs("grna_target,response_id,log_2_fold_change,p_value", "%s,%s,%[3]f,0.01"), "no replicates", false},
			"means and errors":             {s.byGene("si@_mean,si@_sem", "@,0.002"), "1 replicate", true},
		} {
			data, err := dsfkit.Load(written(t, c.content))
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if expectText(t, data, c.said); !slices.Equal(s.linksOf(data), s.links) || data.Guesses != nil ||
				c.hasErrors != (data.StandardErrors != nil) {
				t.Errorf("%s, seed %d: %v", name, seed, data.Summary())
			}
		}
	}
}

func TestStatisticsBesideReplicatesAreNoReplicates(t *testing.T) {
	s := newStudy(1)
	for labels, cells := range map[string]string{
		"si@_1,si@_2,si@_3,si@_mean,si@_sd":         "@,@,@,@,0.5",
		"si@ a,si@ b,si@ c,si@ padj":                "@,@,@,0.5",
		"si@,si@,si@,Median si@":                    "@,@,@,@",
		"si@ (1),si@ (2),si@ (3),si@ %CV":           "@,@,@,7",
		"si@ rep1,si@ rep2,si@ rep3,si@ avg,si@ se": "@,@,@,@,0.5",
		"lfc si@,lfc si@.1,lfc si@.2,mean lfc si@":  "@,@,@,@",
	} {
		data := must(dsfkit.Load(written(t, s.byGene(labels, cells))))
		if len(data.Responses[0]) != 3 || !slices.Equal(s.linksOf(data), s.links) || data.StandardErrors != nil {
			t.Errorf("%s: %v", labels, data)
		}
		expectText(t, data, "no replicates")
	}
}

// byKind writes a row for each knockdown and kind, which holds the responses unless the kind has a constant.
func (s *study) byKind(header string, kinds []string, constants map[string]float64) string {
	text := "sample," + header + "," + strings.Join(genes[:s.size], ",")
	for j := range s.size {
		for _, kind := range kinds {
			text += "\nsi" + genes[j] + "," + kind
			for i := range s.size {
				text += fmt.Sprintf(",%.5f", cmp.Or(constants[kind], s.response(i, j)))
			}
		}
	}
	return text + "\n"
}

func TestAColumnMaySayWhichRowsAreStatistics(t *testing.T) {
	s := newStudy(1)
	constants := map[string]float64{"SD": 0.004, "n": 4, "SEM": 0.002, "max": 3, "25%": -2}
	for _, c := range []struct {
		header, kinds string
		replicates    int
		hasErrors     bool
	}{
		{"replicate", "1 2 3 mean SD", 3, false},
		{"replicate", "1 2 SEM", 2, false},
		{"which", "rep1 rep2 average", 2, false},
		{"which", "mean SD n", 1, true},
		{"which", "SEM mean 25% max", 1, true},
	} {
		data := must(dsfkit.Load(written(t, s.byKind(c.header, strings.Fields(c.kinds), constants))))
		if len(data.Responses[0]) != c.replicates || !slices.Equal(s.linksOf(data), s.links) || c.hasErrors != (data.StandardErrors != nil) {
			t.Errorf("%s: %v", c.kinds, data)
		} else if c.hasErrors && math.Abs(data.StandardErrors[0][0][1]-0.002) > 1e-9 {
			t.Errorf("%s: the errors are %v", c.kinds, data.StandardErrors)
		}
	}
	for _, kinds := range []string{"YPD SD", "T N", "1% 10%"} {
		if data := must(dsfkit.Load(written(t, s.byKind("which", strings.Fields(kinds), nil)))); len(data.Responses[0]) != 2 {
			t.Errorf("%s are no statistics: %v", kinds, data)
		}
	}
}

func TestALongTableWithSeveralNumbersIsAskedForItsValues(t *testing.T) {
	s := newStudy(1)
	file := written(t, s.byPair("sample,assay,limit,npx", func(perturbed, measured string, x float64) string {
		return fmt.Sprintf("si%s,%s,%f,%f", perturbed, measured, s.Float64(), x)
	}))
	_, err := dsfkit.Load(file)
	expectText(t, err, "limit and npx", "--column value=LABEL")
	if data := must(dsfkit.LoadWith(options{Columns: map[string]string{"value": "npx"}}, file)); !slices.Equal(s.linksOf(data), s.links) {
		t.Error(data)
	}
}

func TestEachNodeMayHaveItsOwnControl(t *testing.T) {
	s := newStudy(1)
	for _, words := range [][2]string{{"KO", "WT"}, {"dTAG", "DMSO"}, {"kd", "ctrl"}} {
		text := "sample," + strings.Join(genes[:s.size], ",")
		for j := range s.size {
			for k := range 4 {
				text += fmt.Sprintf("\n%s_%s_%d", genes[j], words[k/2], 1+k%2)
				for i := range s.size {
					text += fmt.Sprintf(",%.5f", 9+math.Sin(float64(i+7*j))+s.response(i, []int{j, -1}[k/2]))
				}
			}
		}
		file := written(t, text)
		data := must(dsfkit.Load(file))
		if expectText(t, data, "controls of their own"); !slices.Equal(s.linksOf(data), s.links) || data.Warnings != nil {
			t.Error(data)
		}
		sheet := filepath.Join(t.TempDir(), "samples.csv")
		must(dsfkit.WriteSamples(sheet, options{}, file))
		if again := must(dsfkit.LoadWith(options{Samples: sheet}, file)); !slices.Equal(s.linksOf(again), s.links) {
			t.Error(again)
		}
	}
}

func TestAReagentForAMeasuredReporterIsNoControl(t *testing.T) {
	data := must(dsfkit.Load(written(t, "gene,ctrl,siA,siGFP\nA,5,3,5\nGFP,7,6,2\n")))
	if !slices.Equal(data.Nodes, []string{"A", "GFP"}) || data.Guesses != nil {
		t.Error(data)
	}
}

// overTime writes first-order responses, with a line for each knockdown, kind and time.
func (s *study) overTime(header string, kinds ...string) string {
	text := header + "," + strings.Join(genes[:s.size], ",")
	for j := range s.size {
		for _, kind := range kinds {
			for time := range 9 {
				text += fmt.Sprintf("\nsi%s,%s,%d", genes[j], kind, time)
				for i := range s.size {
					text += fmt.Sprintf(",%.5f", -math.Expm1(-float64(time))*s.response(i, j))
				}
			}
		}
	}
	return text
}

func TestTimesAreNeverReplicates(t *testing.T) {
	s := newStudy(1)
	for _, label := range []string{"t_min", "Elapsed", "hpi", "day"} {
		data := must(dsfkit.Load(written(t, s.overTime("sample,replicate,"+label, "1", "2", "mean", "SD"))))
		if expectText(t, data, "time courses", "no replicates: mean and SD"); len(data.Responses[0]) != 2 {
			t.Error(data)
		}
	}
	all := must(dsfkit.LoadContexts(options{}, written(t, s.overTime("sample,replicate,Zeit", "1", "2"))))
	expectText(t, all[0].Guesses, `"Zeit"`, "time=LABEL")
	_, err := dsfkit.Load(written(t, s.byPair("sample,gene,0h,1h,4h", func(perturbed, measured string, x float64) string {
		return fmt.Sprintf("si%s,%s,0,%f,%f", perturbed, measured, x/2, x)
	})))
	expectText(t, err, "each time has a column of its own")
}

func TestAColumnOfCodesMayHaveAGap(t *testing.T) {
	s := newStudy(1)
	text := s.bySample("sample,code", genes[:s.size], func(label string, k int) string { return fmt.Sprint(label, ",", k) },
		func(i, j int, _ float64) float64 { return 9 + s.response(i, j) })
	data := must(dsfkit.LoadWith(options{Readouts: []string{"all"}}, written(t, strings.Replace(text, "siKRAS,2", "siKRAS,NA", 1))))
	if slices.Contains(data.Nodes, "code") {
		t.Error(data)
	}
}

func TestLinesThatAreMarkedToBeOmittedGetAWarning(t *testing.T) {
	s := newStudy(1)
	data := must(dsfkit.Load(written(t, s.byPair("sample,gene,Omit,value", func(perturbed, measured string, x float64) string {
		return fmt.Sprintf("si%s,%s,%t,%f", perturbed, measured, perturbed+measured == "EGFRKRAS", x)
	}))))
	expectText(t, data.Warnings, `"Omit" marks 1 line`)
}

func TestLabelsMayStandOverTheirReplicates(t *testing.T) {
	s := newStudy(1)
	for _, layout := range [][2]string{{"si@,", "@,@"}, {"si@,,", "@,@,@"}} {
		count := strings.Count(layout[1], "@")
		data := must(dsfkit.Load(written(t, s.byGene(layout[0], layout[1]))))
		if !slices.Equal(s.linksOf(data), s.links) || len(data.Responses[0]) != count {
			t.Error(data)
		}
		expectText(t, data.Warnings, fmt.Sprintf("stands over %d columns", count))
	}
}

func TestARowOfReplicateNumbersIsNoReadout(t *testing.T) {
	s := newStudy(1)
	for _, below := range []string{"\n", "\nprotein" + strings.Repeat(",,", s.size) + "\n"} {
		text := strings.Replace(s.byGene("si@,si@", "@,@"), "\n", "\nrep"+strings.Repeat(",1,2", s.size)+below, 1)
		data := must(dsfkit.LoadWith(dsfkit.LoadOptions{Readouts: []string{"all"}}, written(t, text)))
		if len(data.Nodes) != s.size || !slices.Equal(s.linksOf(data), s.links) {
			t.Error(data)
		}
		expectText(t, data, `lines left out: 2 ("rep")`)
	}
}

func TestNodesMayBeNamedLikeStatistics(t *testing.T) {
	data := must(dsfkit.Load(written(t, "perturbed,upper,lower,beta\nupper_kd,-1,-0.5,0\nlower_kd,0,-1,0.4\nbeta_kd,0,0,-1\n")))
	if !slices.Equal(data.Nodes, []string{"upper", "lower", "beta"}) {
		t.Error(data)
	}
}

func TestAFirstValueOfZeroIsNoHeader(t *testing.T) {
	data := must(dsfkit.Load(written(t, "siA,B,0\nsiA,A,-1\nsiB,A,0.5\nsiB,B,-1\n")))
	if len(data.Nodes) != 2 || data.Missing != nil {
		t.Error(data)
	}
}

func TestCyclesWithoutALabelAreSuspected(t *testing.T) {
	s := newStudy(1)
	file := written(t, s.bySample("", append(genes[:s.size:s.size], "ACTB"), func(label string, _ int) string { return label },
		func(i, j int, loading float64) float64 { return 20 + float64(i) - s.response(i, j) + loading }))
	expectText(t, must(dsfkit.Load(file)).Guesses, "may be qPCR cycles", "ACTB", "--values cycles")
	data := must(dsfkit.LoadWith(options{Values: dsfkit.ValuesAreCycles, Reference: []string{"ACTB"}}, file))
	if !slices.Equal(s.linksOf(data), s.links) || data.Guesses != nil {
		t.Error(data)
	}
}

func TestExchangedLabelsAreNoticed(t *testing.T) {
	const trials = 100
	noticed := 0
	for seed := range uint64(trials) {
		s := newStudy(seed)
		content := s.byGene("si@", "@")
		if warnings := must(dsfkit.Load(written(t, content))).Warnings; warnings != nil {
			t.Errorf("seed %d: %v", seed, warnings)
		}
		exchanged := strings.NewReplacer("siEGFR", "siKRAS", "siKRAS", "siEGFR").Replace(content)
		if strings.Contains(fmt.Sprint(must(dsfkit.Load(written(t, exchanged))).Warnings), "labels are mixed up") {
			noticed++
		}
	}
	if noticed < 0.9*trials {
		t.Errorf("only %d of %d were noticed", noticed, trials)
	}
}

// One replicate cannot show how noisy it is, but its standard errors can.
func TestStandardErrorsWidenTheIntervals(t *testing.T) {
	width := func(stated float64) float64 {
		content := newStudy(2).byPair("contrast,gene,log2FoldChange,lfcSE", func(perturbed, measured string, x float64) string {
			return fmt.Sprintf("%s,%s,%f,%f", perturbed, measured, x, stated)
		})
		surest := must(dsfkit.Reconstruct(must(dsfkit.Load(written(t, content))))).Links[0]
		return surest.High - surest.Low
	}
	if precise, vague := width(0.002), width(0.02); vague < 3*precise {
		t.Errorf("the interval is %.3f wide with small errors, and %.3f with tenfold ones", precise, vague)
	}
}

func TestKnockdownsThatRaiseTheirTargetsAreNoted(t *testing.T) {
	file := written(t, "gene,siA,siB,siC\nA,2,0.1,0\nB,0.5,3,0\nC,0,0.4,2\n")
	expectText(t, must(dsfkit.Load(file)).Notes, "every knockdown raises")
}
