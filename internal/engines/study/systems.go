package study

import (
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/engines/simulate"
)

// MostListedNodes is the largest size at which a study goes through every
// structure, and does not draw them.
const MostListedNodes = 3

// FamilyFor returns the random systems of a size. Larger networks have weaker
// links, or few would be stable.
func FamilyFor(nodes int) lti.Family {
	if nodes <= MostListedNodes {
		return lti.Family{MostHidden: 3, MinGain: 0.2, MaxGain: 1}
	}
	return lti.Family{MostHidden: 3, MinGain: 0.2, MaxGain: 0.7}
}

// RandomSystems returns a Plan's System for steady-state systems that have at
// least one link. Small ones take each structure in turn, so that a study cut
// short is still balanced.
func RandomSystems(nodes int) func(rng *rand.Rand, index int) Case[float64] {
	return func(rng *rand.Rand, index int) (system Case[float64]) {
		var a [][]float64
		for a == nil { // a large structure without a stable system is drawn again
			system.Structure = structureFor(rng, nodes, index)
			a, _ = FamilyFor(nodes).Draw(rng, system.Structure)
		}
		system.G, system.Weights = [][][]float64{simulate.SteadyState(a, nodes)}, []float64{1}
		return system
	}
}

func structureFor(rng *rand.Rand, nodes, index int) [][]bool {
	if nodes > MostListedNodes {
		for {
			if structure := lti.RandomStructure(rng, nodes, 2); slices.Contains(slices.Concat(structure...), true) {
				return structure
			}
		}
	}
	structure, code := lti.RandomStructure(rng, nodes, 0), 1+index%(1<<(nodes*(nodes-1))-1)
	for at := range nodes * nodes {
		if to, from := at/nodes, at%nodes; to != from {
			structure[to][from], code = code&1 == 1, code>>1
		}
	}
	return structure
}
