package reading_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit"
)

var genes = []string{"EGFR", "KRAS", "MAPK1", "DUSP6", "MYC", "TP53", "AKT1"}

// study is a simulated knockdown of each gene in triplicate. Its log levels are linear in the perturbations.
type study struct {
	*rand.Rand
	size      int
	responses mat.Dense
	links     []string
}

func newStudy(seed uint64) *study {
	s := &study{Rand: rand.New(rand.NewPCG(seed, 15))}
	s.size = 4 + s.IntN(4)
	loop := mat.NewDense(s.size, s.size, nil)
	for to := range s.size {
		from, weight := (to+1+s.IntN(s.size-1))%s.size, pick(s, -1.0, 1.0)*(0.4+0.2*s.Float64())
		loop.Set(to, to, 1)
		loop.Set(to, from, -weight)
		s.links = append(s.links, fmt.Sprint(from, to, weight > 0))
	}
	slices.Sort(s.links)
	must(0, s.responses.Inverse(loop))
	s.responses.Scale(-0.25, &s.responses)
	return s
}

func pick[T any](s *study, choices ...T) T { return choices[s.IntN(len(choices))] }

// sample is a labelled column of values, with what a table may say besides.
type sample struct {
	label, replicate string
	values           []float64
}

// writing is the choices of one lab.
type writing struct {
	reagent, readout, control, scale, valueLabel string
	hasGains                                     bool
}

func (s *study) choose() (w writing) {
	w.reagent = pick(s, "si%s", "sh%s", "%s_KO", "%s kd", "SI%s", "%si", "%s+ctrl", "%s")
	w.readout, w.control = pick(s, "%s", "%s", "p%s", "%s_mRNA"), pick(s, "control", "siNT", "DMSO", "WT", "non-targeting")
	w.scale = pick(s, "levels", "levels", "cycles", "ratios", "percent", "logs")
	w.valueLabel = map[string]string{"cycles": "Cq", "logs": "log2FoldChange"}[w.scale]
	if w.valueLabel == "" {
		w.valueLabel = "value"
	}
	if w.hasGains = w.scale == "levels" && s.IntN(2) == 0; w.scale == "logs" && w.reagent != "%s" && s.IntN(2) == 0 {
		w.reagent = strings.TrimSuffix(w.reagent, "+ctrl") + "_vs_ctrl"
	}
	return w
}

func (s *study) samples(w writing) (all []sample) {
	for replicate := range 3 {
		gains := make([]float64, s.size)
		for i := range gains {
			if gains[i] = 500 * float64(1+i); w.hasGains {
				gains[i] *= math.Exp(0.3 * s.NormFloat64())
			}
		}
		for j := -1; j < s.size; j++ {
			if j < 0 && w.scale != "levels" && w.scale != "cycles" {
				continue
			}
			c := sample{label: w.control, replicate: fmt.Sprint(replicate + 1)}
			for i, gain := range gains {
				change := 0.002 * s.NormFloat64()
				if j >= 0 {
					c.label, change = fmt.Sprintf(w.reagent, genes[j]), change+s.responses.At(i, j)
				}
				c.values = append(c.values, map[string]float64{
					"levels": gain * (1 + change), "cycles": 20 + float64(i) - change, "ratios": 1 + change, "percent": 100 * (1 + change), "logs": change,
				}[w.scale])
			}
			all = append(all, c)
		}
	}
	s.Shuffle(len(all), func(a, b int) { all[a], all[b] = all[b], all[a] })
	return all
}

// layOut returns the rows of each file, by its name.
func (s *study) layOut(w writing, samples []sample) map[string][][]string {
	readouts, number := make([]string, s.size), func(x float64) string { return fmt.Sprintf("%.6f", x) }
	for i := range readouts {
		readouts[i] = fmt.Sprintf(w.readout, genes[i])
	}
	var rows [][]string
	switch layout := pick(s, "wide", "turned", "long", "long", "files"); {
	case layout == "files" && w.scale == "logs":
		files := map[string][][]string{}
		for _, c := range samples {
			rows = [][]string{{"", "baseMean", w.valueLabel, "lfcSE", "padj"}}
			for _, i := range s.Perm(s.size) {
				rows = append(rows, []string{readouts[i], "100.5", number(c.values[i]), "0.002", "0.01"})
			}
			files[c.label+"_rep"+c.replicate+".csv"] = rows
		}
		return files
	case layout == "long":
		headers := pick(s, [2]string{"variable", "gene"}, [2]string{"gene", "variable"}, [2]string{"condition", "readout"}, [2]string{"a", "b"})
		rows = [][]string{{"sample", headers[0], headers[1], pick(s, "replicate", "batch"), w.valueLabel}}
		for k, c := range samples {
			for i, value := range c.values {
				rows = append(rows, []string{fmt.Sprint("S", k), c.label, readouts[i], c.replicate, number(value)})
			}
		}
		s.Shuffle(len(rows)-1, func(a, b int) { rows[a+1], rows[b+1] = rows[b+1], rows[a+1] })
		order := s.Perm(5)
		for k, row := range rows {
			rows[k] = []string{row[order[0]], row[order[1]], row[order[2]], row[order[3]], row[order[4]]}
		}
	default:
		rows = [][]string{append([]string{""}, readouts...)}
		mark := pick(s, "_", " rep", ".")
		for _, c := range samples {
			rows = append(rows, []string{c.label + mark + c.replicate})
			for _, value := range c.values {
				rows[len(rows)-1] = append(rows[len(rows)-1], number(value))
			}
		}
		if layout != "turned" {
			turned := make([][]string, len(rows[0]))
			for _, row := range rows {
				for k, cell := range row {
					turned[k] = append(turned[k], cell)
				}
			}
			rows = turned
		}
	}
	return map[string][][]string{"data.csv": rows}
}

// linksOf reads the network off the inverse of the mean responses.
func (s *study) linksOf(data *dsfkit.Data) (links []string) {
	gene := func(name string) int {
		return slices.IndexFunc(genes, func(gene string) bool { return strings.Contains(name, gene) })
	}
	g, inverse := mat.NewDense(s.size, s.size, nil), mat.Dense{}
	for i, row := range must(data.Mean()) {
		for j, response := range row {
			input := data.Nodes[j]
			if data.Design != nil {
				input = fmt.Sprint(data.Design.Conditions[j].Doses)
			}
			if data.Transform == dsfkit.Difference && !data.InCycles {
				response /= data.Control[i]
			}
			g.Set(gene(data.Nodes[i]), gene(input), response)
		}
	}
	must(0, inverse.Inverse(g))
	for to := range s.size {
		for from := range s.size {
			if weight := -inverse.At(to, from) / inverse.At(to, to); from != to && math.Abs(weight) > 0.15 {
				links = append(links, fmt.Sprint(from, to, weight > 0))
			}
		}
	}
	return slices.Sorted(slices.Values(links))
}

func TestOneExperimentInManyLayoutsGivesOneNetworkOrSaysWhyNot(t *testing.T) {
	const trials = 600
	right := 0
	for seed := range uint64(trials) {
		s, folder := newStudy(seed), t.TempDir()
		w, separator := s.choose(), pick(s, ",", "\t", ";")
		var files []string
		for name, rows := range s.layOut(w, s.samples(w)) {
			text := ""
			for _, row := range rows {
				text += strings.Join(row, separator) + "\n"
			}
			files = append(files, filepath.Join(folder, name))
			must(0, os.WriteFile(files[len(files)-1], []byte(text), 0o644))
		}
		slices.Sort(files)
		data, err := dsfkit.Load(files...)
		// Only labels that are the bare names on both sides leave the direction open.
		isOpen := w.reagent == "%s" && w.scale != "levels" && w.scale != "cycles"
		switch {
		case err == nil && slices.Equal(s.linksOf(data), s.links):
			right++
			sheet := must(dsfkit.WriteSamples(filepath.Join(folder, "sheet.csv"), options{}, files...))
			again, err := dsfkit.LoadWith(options{Samples: sheet}, files...)
			if err != nil || again.Guesses != nil || !slices.Equal(s.linksOf(again), s.links) {
				t.Errorf("seed %d, %+v, with its sheet: %v\n%v", seed, w, err, again)
			}
		case isOpen && (err != nil && strings.Contains(err.Error(), "reverses") ||
			err == nil && strings.Contains(fmt.Sprint(data.Guesses), "revers")):
		case err == nil && (w.scale == "ratios" || w.scale == "percent") && strings.Contains(fmt.Sprint(data.Guesses), w.scale):
		default:
			t.Errorf("seed %d, %+v: %v\n%v", seed, w, err, data.Summary())
		}
	}
	if right < 0.9*trials {
		t.Errorf("only %d of %d were read rightly", right, trials)
	}
}
