package reading

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// The values of Options.Zeros.
const (
	ZerosAreMissing  = "missing"
	ZerosAreMeasured = "measured"
)

// findZeros takes a level of exactly 0 for a missing one if its readout is otherwise far from 0, and a replicate contradicts it.
func (s settings) findZeros(sh *sheet) {
	runs := list.Filter(sh.withRole(control, perturbed, stray), func(n *run) bool { return n.label != "" })
	hasZero := func(n *run) bool { return slices.Contains(n.values, 0) }
	if sh.zeros = s.Zeros; s.Zeros == ZerosAreMeasured || !slices.ContainsFunc(runs, hasZero) {
		return
	}
	areLevels := sh.withRole(control) != nil || looksLikeRatios(valuesOf(sh))
	var dropped, suspect []string
	replicates := map[string][]*run{}
	for _, n := range runs {
		replicates[n.treatment] = append(replicates[n.treatment], n)
	}
	for i, name := range sh.readouts {
		if s.Zeros == "" && (!areLevels || !isFarFromZero(readings(runs, i))) {
			continue
		}
		for _, n := range list.Filter(runs, func(n *run) bool { return n.values[i] == 0 }) {
			others := readings(replicates[n.treatment], i)
			isContradicted := slices.ContainsFunc(others, func(x float64) bool { return x > 0 })
			isOwn := n.gives(name)
			switch cell := fmt.Sprintf("%s in %s", name, n.label); {
			case isOwn && !isContradicted: // as after a knockout
			case s.Zeros == ZerosAreMissing || isContradicted && s.Samples == "":
				n.values[i], dropped = math.NaN(), append(dropped, cell)
			case isContradicted || len(others) == 1:
				suspect = append(suspect, cell)
			}
		}
	}
	option := phrase.Option("zeros missing|measured", "Zeros")
	switch {
	case dropped != nil && s.Zeros != "":
		sh.sayf(note, "zeros are missing values, as given: %s.", phrase.List(dropped))
	case dropped != nil:
		sh.zeros = ZerosAreMissing
		sh.sayf(guess, "it is a guess that these zeros stand for missing values, since their replicates are far from 0: %s. Say which with %s.",
			phrase.List(dropped), option)
	}
	if suspect != nil {
		sh.sayf(guess, "it is a guess that these zeros were measured and are not missing, though the other levels are far from 0: %s. "+
			"Say which with %s.", phrase.List(suspect), option)
	}
}

// isFarFromZero reports whether levels other than 0 leave a wide gap above it, which small counts do not.
func isFarFromZero(levels []float64) bool {
	const gap, fewestCounts = 0.2, 10
	levels = list.Filter(levels, func(x float64) bool { return x != 0 && isNumber(x) })
	if len(levels) < 3 {
		return false
	}
	areCounts, least := !slices.ContainsFunc(levels, func(x float64) bool { return x != math.Round(x) }), slices.Min(levels)
	return least > gap*estimate.Median(levels) && least > 0 && (!areCounts || least >= fewestCounts)
}
