// Package designs simulates experiments in other designs than the paper's, for the tests and the accuracy command.
package designs

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Noise is the standard deviation of a reading. A push is about 1.
const Noise = 0.03

// Design is one kind of experiment.
type Design struct {
	Name, Description string
	plan              func(*Case)
}

// All lists them.
var All = []Design{
	{"readouts", "10 nodes pushed three times each, and 30 readouts", func(c *Case) { c.readouts(10, 30) }},
	{"mixtures", "30 nodes, and 60 samples that each push three", func(c *Case) { c.combinations(30, 60, 3, dsfkit.Push) }},
	{"few", "30 nodes, and only 24 samples that each push four", func(c *Case) { c.combinations(30, 24, 4, dsfkit.Push) }},
	{"knockouts", "12 nodes, and 36 double knockouts", func(c *Case) { c.combinations(12, 36, 2, dsfkit.Knockout) }},
	{"inhibitors", "12 nodes; 3 ligands crossed with 6 inhibitors, twice", func(c *Case) { c.signalling(true) }},
	{"stimuli", "The same, with the ligands' targets learnt", func(c *Case) { c.signalling(false) }},
}

// Case is a simulated experiment.
type Case struct {
	Nodes []string
	// Untried lists combinations that no sample had.
	Untried [][]string
	rng     *rand.Rand
	q       [][]float64
	agents  []agent
	samples [][]string
}

// Simulate plans an experiment of the named design.
func Simulate(name string, seed uint64) *Case {
	c := &Case{rng: rand.New(rand.NewPCG(seed, 2))}
	All[slices.IndexFunc(All, func(d Design) bool { return d.Name == name })].plan(c)
	return c
}

// WithReadouts plans the design called readouts, at another size.
func WithReadouts(pushed, readouts int) *Case {
	c := &Case{rng: rand.New(rand.NewPCG(0, 2))}
	c.readouts(pushed, readouts)
	return c
}

func (c *Case) readouts(pushed, readouts int) {
	c.drawNetwork(pushed+readouts, 0.2, 0.7, func(to int) []int {
		if to < pushed {
			return c.someOf(pushed, 1+c.rng.IntN(2))
		}
		return c.someOf(pushed, c.rng.IntN(3))
	})
	for j := range pushed {
		c.addAgent(agent{name: "si" + c.Nodes[j], node: j, action: dsfkit.Push, size: -c.between(0.7, 1.3)})
	}
	for range 3 {
		c.samples = append(c.samples, list.Map(c.agents, func(a agent) []string { return []string{a.name} })...)
	}
	c.addUntried(2)
}

func (c *Case) combinations(nodes, samples, each int, action dsfkit.Action) {
	c.drawNetwork(nodes, 0.2, 0.7, func(int) []int { return c.someOf(nodes, 1+c.rng.IntN(3)) })
	var turns []string
	for j := range nodes {
		c.addAgent(agent{name: "si" + c.Nodes[j], node: j, action: action, size: -c.between(0.7, 1.3)})
	}
	for len(turns) < samples*each {
		turns = append(turns, c.someAgents(nodes)...)
	}
	c.samples = list.Map(slices.Collect(slices.Chunk(turns[:samples*each], each)), list.Distinct)
	c.addUntried(each)
}

// signalling is a cascade from three receptors, with two feedbacks.
func (c *Case) signalling(statesTargets bool) {
	const nodes, ligands, inhibitors = 12, 3, 6
	fedBack := c.someOf(5, 2)
	c.drawNetwork(nodes, 0.4, 0.9, func(to int) (from []int) {
		if to >= ligands {
			from = c.someOf(to, 1+c.rng.IntN(2))
		}
		if slices.Contains(fedBack, to) {
			from = append(from, 5+c.rng.IntN(nodes-5))
		}
		return from
	})
	stimuli, drugs := []string{""}, []string{""}
	for j := range ligands {
		ligand := agent{name: fmt.Sprint("ligand", j+1), node: j, action: dsfkit.Push, size: 1.5, isSecret: !statesTargets}
		stimuli = append(stimuli, c.addAgent(ligand))
	}
	for _, j := range c.rng.Perm(nodes) {
		if len(drugs) <= inhibitors && slices.ContainsFunc(c.q, func(row []float64) bool { return row[j] != 0 }) {
			drugs = append(drugs, c.addAgent(agent{
				name: fmt.Sprint("drug", j+1), node: j, action: dsfkit.Block, size: c.between(0.3, 0.8), passing: c.between(0.1, 0.4),
			}))
		}
	}
	for _, stimulus := range stimuli {
		for _, drug := range drugs {
			if names := list.Without([]string{stimulus, drug}, []string{""}); names != nil {
				c.samples = append(c.samples, names, names)
			}
		}
	}
	c.addUntried(3)
}

func (c *Case) addUntried(each int) {
	for range 8 {
		c.Untried = append(c.Untried, c.someAgents(each))
	}
}

// Measure returns noisy values, a sample sheet and the targets as files, with the options that read them. The values are "values.csv".
func (c *Case) Measure() dsfkit.LoadOptions {
	values, samples, targets := "sample,"+strings.Join(c.Nodes, ",")+"\n", "sample,perturbation\n", "perturbation,node,action\n"
	for k, names := range c.samples {
		readings := list.Map(c.Responses(names), func(x float64) string { return fmt.Sprintf("%.5f", x+Noise*c.rng.NormFloat64()) })
		values += fmt.Sprintf("s%d,%s\n", k+1, strings.Join(readings, ","))
		samples += fmt.Sprintf("s%d,%s\n", k+1, strings.Join(names, "+"))
	}
	for _, a := range list.Filter(c.agents, func(a agent) bool { return !a.isSecret }) {
		targets += fmt.Sprintf("%s,%s,%s\n", a.name, c.Nodes[a.node], a.action)
	}
	files := fstest.MapFS{"values.csv": {Data: []byte(values)}, "samples.csv": {Data: []byte(samples)}, "targets.csv": {Data: []byte(targets)}}
	return dsfkit.LoadOptions{Samples: "samples.csv", Targets: "targets.csv", FS: files}
}

// Data measures the experiment, and loads it.
func (c *Case) Data() *dsfkit.Data { return dsfkit.Must(dsfkit.LoadWith(c.Measure(), "values.csv")) }

// Doses gives each perturbation its usual dose.
func Doses(names []string) dsfkit.Doses {
	doses := dsfkit.Doses{}
	for _, name := range names {
		doses[name] = 1
	}
	return doses
}
