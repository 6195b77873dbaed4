package sampler

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
)

// Expectation makes a link more or less likely beforehand. Its source is as in [Draw].
type Expectation struct {
	search.Link
	// Belief runs from −1 for a link known to be absent to 1 for one known to exist. Sign is that of its weight, or 0.
	Belief float64
	Sign   int
}

// fullBelief multiplies the odds of a link known to exist, and wrongSign is the chance that its sign is not the one expected.
const fullBelief, wrongSign = 10, 0.1

// expectations is by node and source. A node without any has nil.
type expectations [][]Expectation

// signedWeights is steadyWeights for each expected sign.
var signedWeights = map[int][]component{1: leaning(1-wrongSign, wrongSign), -1: leaning(wrongSign, 1-wrongSign)}

func leaning(positive, negative float64) []component {
	components := slices.Clone(steadyWeights)
	components[0].share *= 2 * positive
	components[1].share *= 2 * negative
	return components
}

// priorOf returns the log-odds of one more link, and the components of its weights. Only steady states have signs.
func (c *chain) priorOf(to, from int) (odds float64, components []component) {
	if c.expected == nil || c.expected[to] == nil {
		return c.odds[from], c.components
	}
	expected := c.expected[to][from]
	if components = c.components; expected.Sign != 0 && c.layers[0].steady {
		components = signedWeights[expected.Sign]
	}
	return c.odds[from] + expected.Belief*math.Log(fullBelief), components
}
