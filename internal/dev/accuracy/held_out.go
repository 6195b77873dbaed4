package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// heldOutRows scores predictions on public data.
func (p publicData) heldOutRows() [][]string {
	load := func(options dsfkit.LoadOptions, parts ...string) []*dsfkit.Data {
		return dsfkit.Must(dsfkit.LoadContexts(options, dsfkit.Must(filepath.Glob(p.path(parts...)))...))
	}
	cellbox := dsfkit.LoadOptions{Design: p.path("cellbox", "pert.csv"), Readouts: []string{"all"}}
	return [][]string{
		{"Data", "Held out", "Error", "Ridge's", "Correlation", "Ridge's", "Readings covered, %"},
		heldOutRow("Colorectal, 7 cell lines", "Pairs, in five folds", 1, load(dsfkit.LoadOptions{}, "colorectal", "MD-*.csv"), byFolds),
		heldOutRow("Liver", "Pairs, in five folds", 1, load(dsfkit.LoadOptions{}, "liver", "*.csv"), byFolds),
		heldOutRow("Klinger", "Each condition", math.Ln2, load(dsfkit.LoadOptions{Transform: dsfkit.Log}, "klinger", "msb*.tab"), byFolds),
		heldOutRow("CellBox", "All pairs", 1, load(cellbox, "cellbox", "expr.csv"), pairsFromSingles),
	}
}

func heldOutRow(title, protocol string, unit float64, all []*dsfkit.Data, validate func(*dsfkit.Data) []dsfkit.HeldOut) []string {
	held, ridges := make([][]dsfkit.HeldOut, len(all)), make([][]float64, len(all))
	t := repeat(len(all), func(k uint64, t tally) {
		held[k] = validate(all[k])
		ridges[k] = ridge(all[k], held[k])
		for _, h := range held[k] {
			t.count("covered", covers(h.Network, h.Measured))
		}
	})
	measured := list.Map(slices.Concat(held...), func(h dsfkit.HeldOut) float64 { return h.Measured })
	var errors, correlations []string
	for _, expected := range [][]float64{
		list.Map(slices.Concat(held...), func(h dsfkit.HeldOut) float64 { return h.Network.Value }), slices.Concat(ridges...),
	} {
		errors = append(errors, fmt.Sprintf("%.3f", floats.Distance(expected, measured, 2)/math.Sqrt(float64(len(measured)))/unit))
		correlations = append(correlations, fmt.Sprintf("%.3f", stat.Correlation(expected, measured, nil)))
	}
	return slices.Concat([]string{title, protocol}, errors, correlations, t.percents("covered"))
}

func byFolds(data *dsfkit.Data) []dsfkit.HeldOut {
	return dsfkit.Must(dsfkit.CrossValidate(context.Background(), data, dsfkit.Options{Threads: 1})).Readings
}

// pairsFromSingles takes data in which each sample has all its readings.
func pairsFromSingles(data *dsfkit.Data) (held []dsfkit.HeldOut) {
	conditions, training := data.Design.Conditions, *data
	singles := list.Indices(len(conditions), func(c int) bool { return len(conditions[c].Doses) == 1 })
	training.Design = &dsfkit.Design{Perturbations: data.Design.Perturbations, Conditions: list.Pick(conditions, singles)}
	training.Responses = list.MapRows(data.Responses, func(m dsfkit.Matrix) dsfkit.Matrix {
		return dsfkit.Matrix{Re: list.Submatrix(m.Re, list.Range(len(m.Re)), singles)}
	})
	training.Missing = nil
	for _, cell := range data.Missing {
		if cell.Input = slices.Index(singles, cell.Input); cell.Input >= 0 {
			training.Missing = append(training.Missing, cell)
		}
	}
	result, columns := reconstruct(&training, dsfkit.Options{}), data.Columns()
	for _, c := range list.Without(list.Range(len(conditions)), singles) {
		for i, expected := range dsfkit.Must(result.Predict(conditions[c].Doses)).Readings {
			for _, m := range data.Responses[0][:len(conditions[c].Samples)] {
				held = append(held, dsfkit.HeldOut{Condition: columns[c], Node: data.Nodes[i], Measured: m.Re[i][c], Network: expected})
			}
		}
	}
	return held
}

// ridge predicts each held-out reading by a regression on the doses, with a fixed penalty, from the conditions outside its fold.
func ridge(data *dsfkit.Data, held []dsfkit.HeldOut) []float64 {
	const penalty = 0.5
	folds, missing := map[string]int{}, list.Places(data.Missing)
	for _, h := range held {
		folds[h.Condition] = h.Fold
	}
	columns, count := data.Columns(), len(data.Design.Perturbations)
	doses := list.Map(data.Design.Conditions, func(c dsfkit.Treatment) *mat.VecDense {
		return mat.NewVecDense(count, list.Map(data.Design.Perturbations, func(p dsfkit.Perturbation) float64 { return c.Doses[p.Name] }))
	})
	return list.Map(held, func(h dsfkit.HeldOut) float64 {
		gram, along, i := mat.NewDense(count, count, nil), mat.NewVecDense(count, nil), slices.Index(data.Nodes, h.Node)
		for k := range count {
			gram.Set(k, k, penalty)
		}
		for k, m := range data.Responses[0] {
			for c, x := range doses {
				fold, isHeld := folds[columns[c]]
				if _, isMissing := missing[dsfkit.Cell{Replicate: k, Node: i, Input: c}]; !isMissing && (!isHeld || fold != h.Fold) {
					gram.RankOne(gram, 1, x, x)
					along.AddScaledVec(along, m.Re[i][c], x)
				}
			}
		}
		_ = along.SolveVec(gram, along) // the penalty keeps it regular
		return mat.Dot(along, doses[slices.Index(columns, h.Condition)])
	})
}
