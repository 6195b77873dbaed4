package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// kinetics is a nonlinear model whose first states are measured. Each node has
// an activity, 1 when unperturbed, that multiplies its production.
type kinetics struct {
	nodes  []string
	states int
	rates  func(dx, x, activity []float64)
}

// settle returns the steady state with one node's activity changed.
func (k kinetics) settle(node int, activity float64) []float64 {
	activities := slices.Repeat([]float64{1}, len(k.nodes))
	activities[node] = activity
	x, dx := slices.Repeat([]float64{0.5}, k.states), make([]float64, k.states)
	for range 20_000 {
		k.rates(dx, x, activities)
		floats.AddScaled(x, 0.02, dx)
	}
	return x
}

// linearised gives the true links and their weights.
func (k kinetics) linearised() *dsfkit.System {
	jacobian := mat.NewDense(k.states, k.states, nil)
	unperturbed := func(dx, x []float64) { k.rates(dx, x, slices.Repeat([]float64{1}, len(k.nodes))) }
	fd.Jacobian(jacobian, unperturbed, k.settle(0, 1), &fd.JacobianSettings{Formula: fd.Central})
	return dsfkit.Must(dsfkit.NewSystem(k.nodes, numeric.Rows(jacobian), nil))
}

func genes() example {
	nodes := []string{"geneA", "geneB", "geneC", "geneD", "geneE", "geneF"}
	regulators := [][]int{{-5}, {1}, {1, -6}, {-2, 3}, {4}, {2}} // counted from 1; negative for repressors
	model := kinetics{nodes, 2 * len(nodes), func(dx, x, activity []float64) {
		mRNA, protein := x[:len(nodes)], x[len(nodes):]
		for i := range nodes {
			transcription := 2 * activity[i]
			for _, regulator := range regulators[i] {
				bound := math.Pow(protein[max(regulator, -regulator)-1], 2)
				active := 1.0
				if regulator > 0 {
					active = bound
				}
				transcription *= 0.1 + active/(1+bound)
			}
			dx[i], dx[len(nodes)+i] = transcription-mRNA[i], 3*(mRNA[i]-protein[i])
		}
	}}
	var levels [][]float64
	for j := range nodes {
		levels = append(levels, model.settle(j, 0.7))
	}
	rng := rand.New(rand.NewPCG(1, 1))
	measure := func(_, i, j int) float64 { return levels[j][i] * (1 + 0.01*rng.NormFloat64()) }
	return example{wideTable(nodes, "si%s_%d", model.settle(0, 1), 3, measure), model.linearised(), false}
}

func cascade() example {
	nodes := []string{"RAS", "RAF", "MEK", "ERK"}
	model := kinetics{nodes, len(nodes), func(dx, x, activity []float64) {
		const saturation = 0.8
		erk := x[3]
		for i, drive := range []float64{1.8 / (1 + 2*erk), 3.5 * x[0] / (1 + 2*erk), 2 * x[1], 2 * x[2]} {
			dx[i] = activity[i]*drive*(1-x[i])/(saturation+1-x[i]) - x[i]/(saturation+x[i])
		}
	}}
	var text strings.Builder
	text.WriteString("condition,replicate,protein,level\n")
	rng := rand.New(rand.NewPCG(1, 1))
	for j := -1; j < len(nodes); j++ {
		condition, levels := "DMSO", model.settle(0, 1)
		if j >= 0 {
			condition, levels = nodes[j]+"i", model.settle(j, 0.8)
		}
		for k := range 4 * len(nodes) {
			fmt.Fprintf(&text, "%s,%d,%s,%.4f\n", condition, k/len(nodes)+1, nodes[k%len(nodes)], levels[k%len(nodes)]*(1+0.005*rng.NormFloat64()))
		}
	}
	return example{text.String(), model.linearised(), false}
}
