// Package flaws simulates experiments with the faults that real ones have, for the tests and the accuracy command.
package flaws

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
)

const (
	nodes = 20
	noise = 0.03 // a node's own response is about 1
)

// Flaw is one kind of fault.
type Flaw struct{ Name, Description string }

// All lists them.
var All = []Flaw{
	{"clean", "Independent normal noise"},
	{"uneven", "Each experiment has its own noise level"},
	{"heavy", "Student noise, 3 degrees of freedom, one replicate"},
	{"outliers", "One reading in 100 is wild"},
	{"loading", "A sample's readings shift together"},
	{"batch", "A replicate's readings of a node shift together"},
	{"technical", "Replicates share most of their error"},
	{"biological", "Noise travels along the links"},
	{"programme", "All perturbations set off a common response"},
	{"overshoot", "Own readings are 2 to 10 times the activity"},
	{"reagents", "One sample in five has an off-target effect"},
	{"together", "uneven, outliers, loading, technical and programme"},
}

// Simulate returns responses of 20 nodes with the named flaw, and the true links. Unless linked, there are none.
func Simulate(name string, linked bool, seed uint64) (*dsfkit.Data, *dsfkit.Known) {
	options := dsfkit.RandomOptions{Size: nodes, Seed: seed}
	if !linked {
		options.Links = []dsfkit.Link{}
	}
	system := dsfkit.Must(dsfkit.RandomSystem(options))
	exact := dsfkit.Must(system.Responses())
	e := experiment{rng: rand.New(rand.NewPCG(seed, 1)), g: dsfkit.Must(exact.Mean()), flaws: []string{name}}
	if name == "together" {
		e.flaws = []string{"uneven", "outliers", "loading", "technical", "programme"}
	}
	replicates, lasting, levels := make([][][]float64, 3), e.lastingErrors(), e.normals(0.7)
	if e.has("heavy") {
		replicates = replicates[:1]
	}
	for k := range replicates {
		replicates[k] = e.replicate(lasting, levels)
	}
	return dsfkit.Must(dsfkit.NewData(exact.Nodes, replicates...)), &dsfkit.Known{Links: dsfkit.Must(system.Links())}
}

type experiment struct {
	rng   *rand.Rand
	g     [][]float64
	flaws []string
}

func (e *experiment) has(flaw string) bool { return slices.Contains(e.flaws, flaw) }

// size returns the given one if the flaw is present, and otherwise 0.
func (e *experiment) size(flaw string, size float64) float64 {
	if e.has(flaw) {
		return size
	}
	return 0
}

func (e *experiment) normals(deviation float64) []float64 {
	draws := make([]float64, nodes)
	for k := range draws {
		draws[k] = deviation * e.rng.NormFloat64()
	}
	return draws
}

// lasting is what all replicates share: noise, which an experiment's level multiplies, and bias.
type lasting struct{ noise, bias [][]float64 }

func (e *experiment) lastingErrors() lasting {
	l := lasting{bias: linalg.NewMatrix[float64](nodes, nodes)}
	loadings := e.normals(e.size("programme", 0.15))
	for j := range nodes {
		l.noise = append(l.noise, e.normals(e.size("technical", 1.5*noise)))
		score := 2 * e.rng.Float64()
		for i, loading := range loadings {
			l.bias[i][j] = loading * score
		}
		l.bias[j][j] += e.g[j][j] * e.size("overshoot", 1+8*e.rng.Float64())
	}
	return l
}

func (e *experiment) replicate(shared lasting, logLevels []float64) [][]float64 {
	readings := linalg.NewMatrix[float64](nodes, nodes)
	batch, loading := e.normals(e.size("batch", 0.1)), e.normals(e.size("loading", 0.1))
	for j := range nodes {
		doses := e.normals(e.size("biological", 2*noise))
		doses[j]++
		if e.rng.Float64() < e.size("reagents", 0.2) {
			doses[(j+1+e.rng.IntN(nodes-1))%nodes] += 0.3 + 0.5*e.rng.Float64()
		}
		for i, row := range readings {
			row[j] = shared.bias[i][j] + batch[i] + loading[j] + (shared.noise[i][j]+e.ownError())*math.Exp(e.size("uneven", logLevels[j]))
			for k, dose := range doses {
				row[j] += e.g[i][k] * dose
			}
			if e.rng.Float64() < e.size("outliers", 0.01) {
				row[j] += math.Copysign(0.5+e.rng.Float64(), e.rng.NormFloat64())
			}
		}
	}
	return readings
}

func (e *experiment) ownError() float64 {
	switch {
	case e.has("heavy"):
		return distuv.StudentsT{Sigma: noise / math.Sqrt(3), Nu: 3, Src: e.rng}.Rand()
	case e.has("technical") || e.has("biological"):
		return noise / 3 * e.rng.NormFloat64()
	}
	return noise * e.rng.NormFloat64()
}
