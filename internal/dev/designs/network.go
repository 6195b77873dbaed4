package designs

import (
	"cmp"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// agent is a perturbation. Its size is that of a push, the level after a knockout, or the basal activity that a block removes.
type agent struct {
	name          string
	node          int
	action        dsfkit.Action
	size, passing float64
	isSecret      bool // its target is not stated
}

func (c *Case) addAgent(a agent) string {
	c.agents = append(c.agents, a)
	return a.name
}

func (c *Case) between(low, high float64) float64 { return low + (high-low)*c.rng.Float64() }

func (c *Case) someOf(count, some int) []int { return c.rng.Perm(count)[:some] }

func (c *Case) someAgents(some int) []string {
	return list.Map(c.someOf(len(c.agents), some), func(k int) string { return c.agents[k].name })
}

// sources counts the leading nodes, among which all links start.
func (c *Case) sources() (count int) {
	for _, row := range c.q {
		for j, weight := range row {
			if weight != 0 {
				count = max(count, j+1)
			}
		}
	}
	return count
}

// drawNetwork draws links with weights of either sign and of a size from low to high, until the network is stable.
func (c *Case) drawNetwork(nodes int, low, high float64, sources func(to int) []int) {
	const largestEigenvalue = 0.9
	c.Nodes = experiment.DefaultNames(nodes)
	for isStable := false; !isStable; {
		c.q = linalg.NewMatrix[float64](nodes, nodes)
		for to, row := range c.q {
			for _, from := range list.Without(sources(to), []int{to}) {
				row[from] = float64(2*c.rng.IntN(2)-1) * c.between(low, high)
			}
		}
		var eigen mat.Eigen
		core := list.Range(c.sources())
		eigen.Factorize(numeric.Dense(list.Submatrix(c.q, core, core)), mat.EigenNone)
		isStable = !slices.ContainsFunc(eigen.Values(nil), func(z complex128) bool { return cmplx.Abs(z) >= largestEigenvalue })
	}
}

// Truth returns the links with their signs.
func (c *Case) Truth() *dsfkit.Known {
	truth := &dsfkit.Known{}
	for to, row := range c.q {
		for _, from := range list.Indices(len(row), func(from int) bool { return row[from] != 0 }) {
			truth.Links = append(truth.Links, dsfkit.Link{From: c.Nodes[from], To: c.Nodes[to]})
			truth.Signs = append(truth.Signs, cmp.Compare(row[from], 0))
		}
	}
	return truth
}

// Responses returns each node's, without noise, by letting the network settle.
func (c *Case) Responses(names []string) []float64 {
	const steps = 400
	given := list.Filter(c.agents, func(a agent) bool { return slices.Contains(names, a.name) })
	x, sources := make([]float64, len(c.Nodes)), c.sources()
	for range steps {
		passed := slices.Clone(x)
		for _, a := range list.Filter(given, func(a agent) bool { return a.action == dsfkit.Block }) {
			passed[a.node] = a.passing*x[a.node] - a.size
		}
		next := list.Map(c.q, func(row []float64) float64 { return floats.Dot(row[:sources], passed[:sources]) })
		for _, a := range given {
			switch a.action {
			case dsfkit.Push:
				next[a.node] += a.size
			case dsfkit.Knockout:
				next[a.node] = a.size
			}
		}
		floats.Scale(0.5, floats.AddTo(x, x, next))
	}
	return x
}
