package dsfkit_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func ExampleLoad() {
	data := dsfkit.Must(dsfkit.Load("../datasets/ring.csv"))
	fmt.Println(data.Summary())
	// Output:
	// 3 nodes (x1, x2 and x3), 3 replicates, steady state.
	// ../datasets/ring.csv: rows are measured nodes and columns are experiments, since the experiments are labelled as reagents for the nodes; experiments matched to nodes by name; levels, with the control "control".
	// Transform: difference, x − x₀ for level x and control x₀.
}

func ExampleLoadWith() {
	data := dsfkit.Must(dsfkit.LoadWith(dsfkit.LoadOptions{
		Transform: dsfkit.Relative,
		Perturbs:  map[string]string{"x1 knockdown 1": "x1", "x3 knockdown 2": "x3"},
	}, "../datasets/ring.csv"))
	fmt.Println(data.Tables()[0])
	// Output:
	// Responses in replicate 1
	//   measured ↓ perturbed →  x1        x3
	//   x1                      -0.245    0.1575
	//   x3                      -0.09767  -0.2669
}

func ExampleWriteSamples() {
	folder := dsfkit.Must(os.MkdirTemp("", "sheets"))
	defer func() { _ = os.RemoveAll(folder) }()
	sheet := dsfkit.Must(dsfkit.WriteSamples(filepath.Join(folder, "samples.csv"), dsfkit.LoadOptions{}, "../datasets/ring.csv"))
	// Correct the sheet in a spreadsheet, and pass it back.
	data := dsfkit.Must(dsfkit.LoadWith(dsfkit.LoadOptions{Samples: sheet}, "../datasets/ring.csv"))
	fmt.Println(data.Nodes, len(data.Guesses), "guesses")
	// Output: [x1 x2 x3] 0 guesses
}

func ExampleReconstruct() {
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Ring().Load())))
	for _, link := range fit.Network.Effects {
		fmt.Printf("%s → %s %+.1f\n", link.From, link.To, link.Weight)
	}
	// Unordered output:
	// x1 → x2 +0.8
	// x3 → x1 -0.7
	// x2 → x3 +0.5
}

func ExampleReconstructWith() {
	options := dsfkit.Options{Method: dsfkit.M1, Forbid: []dsfkit.Link{{From: "x2", To: "x1"}}}
	fit := dsfkit.Must(dsfkit.ReconstructWith(context.Background(), dsfkit.Must(datasets.Ring().Load()), options))
	fmt.Println(fit.Summary())
	// Output:
	// 3 links among 3 nodes, with δ = 0.1392.
	// M1 (exhaustive search) selects 3 links by the paper's rule, the largest d″, with confidence 0.81 on a scale of 0 to 1.
	// Prior knowledge: 0 required and 1 forbidden.
}

func ExampleFit() {
	// Perturbing a moves b too, but perturbing b leaves a alone.
	data := dsfkit.Must(dsfkit.NewData([]string{"a", "b"}, [][]float64{{1, 0}, {0.75, 1}}))
	fmt.Println(dsfkit.Must(dsfkit.Fit(data)).Summary())
	fmt.Println(dsfkit.Must(dsfkit.Fit(data, dsfkit.Link{From: "a", To: "b"})).Summary())
	// Output:
	// 0 links among 2 nodes, with δ = 0.6.
	// 1 link among 2 nodes, with δ = 0.
}

func ExampleAllStructures() {
	data := dsfkit.Must(dsfkit.NewData([]string{"a", "b"}, [][]float64{{1, 0}, {0.75, 1}}))
	fmt.Println(dsfkit.Must(dsfkit.AllStructures(data)))
	// Output:
	// All structures
	//   links  δ    structure
	// * 0      0.6  none
	// * 1      0    a→b
	//   1      0.6  b→a
	// * 2      0    a→b, b→a
	// The best structure of each size is marked.
}

func ExampleNoiseBound() {
	system := dsfkit.Must(datasets.Ring().System())
	direction := dsfkit.Must(dsfkit.NewDirection([][]float64{{0.3, -1, 0.2}, {0.5, 0.1, -0.4}, {0.8, -0.6, 0.3}}))
	bound := dsfkit.Must(dsfkit.NoiseBound(system, direction))
	fmt.Printf("safe below %.3f; M2 fails at %.3f, losing %s\n", bound.Theorem.Value(), bound.Greedy.Value(), bound.Greedy.Cause.Lost)
	// Output: safe below 0.348; M2 fails at 0.367, losing x2 → x3
}

func ExampleSurveyBounds() {
	survey := dsfkit.Must(dsfkit.SurveyBounds(dsfkit.Must(datasets.Ring().System())))
	fmt.Println(dsfkit.Must(survey.Sample(dsfkit.Greedy, 3)).Chance(0.5))
	// Output: 0.965 (0.929 to 0.986)
}

func ExampleWorstBound() {
	worst := dsfkit.Must(dsfkit.WorstBound(dsfkit.Must(datasets.Ring().System())))
	fmt.Printf("the worst-case radius is at most %.2f\n", worst.Theorem.Value())
	// Output: the worst-case radius is at most 0.10
}
