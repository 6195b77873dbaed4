package words

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	clearlyNoisier = 2   // times the usual noise
	clearError     = 0.7 // times the measurement noise, which adds half to the variance
	clearOvershoot = 1.5
)

// ErrorSources is what the words need of a dsfkit.ErrorSources, with each node's noise.
type ErrorSources struct {
	Deviations, ExperimentNoise, Common, Overshoot []float64
	SampleNoise                                    [][]float64
	SetAside                                       []responses.Cell
	BadControls                                    []int
	Shared, Biological, Loading, Batch             float64
	Factors                                        int
}

// sentences tells of each source that is large enough to matter.
func (e *ErrorSources) sentences(g *responses.G) (s sentences) {
	if noisy := largest(e.ExperimentNoise, clearlyNoisier); noisy != nil {
		kind := "perturbations of"
		if g.Design != nil {
			kind = "samples of"
		}
		s.addf("The %s %s are noisier than the rest, up to %.1f times, and count for less.",
			kind, phrase.List(list.Pick(g.Columns(), noisy)), e.ExperimentNoise[noisy[0]])
	}
	if len(e.SetAside) > 0 {
		names := list.Map(e.SetAside, func(c responses.Cell) string { return g.Nodes[c.Node] + " in " + sampleName(g, c.Replicate, c.Input) })
		s.addf("Set aside as bad, %s: %s.", phrase.Count(len(names), "reading"), phrase.List(names))
	}
	if len(e.BadControls) > 0 {
		s.addf("The control of %s looks bad, since all responses are off by one amount there, which was allowed for.", g.Names(e.BadControls))
	}
	if discordant := e.discordant(g); discordant != nil {
		s.addf("These samples disagree with their replicates at several nodes, as when a reagent has an off-target effect: %s.",
			phrase.List(discordant))
	}
	sizes := list.Map(list.Range(len(e.Common)), func(i int) float64 { return e.Common[i] / e.Deviations[i] })
	if moved := largest(sizes, clearError); moved != nil && e.Factors > 0 {
		s.addf("The experiments share %s, such as stress, which was not taken for links. It shows most in %s.",
			phrase.Count(e.Factors, "common factor"), g.Names(moved[:min(len(moved), 5)]))
	}
	for _, source := range []struct {
		size float64
		text string
	}{
		{e.Shared, "The replicates share an error, as technical ones do, of"}, {e.Biological, "Noise travels along the links, at"},
		{e.Loading, "Whole samples are shifted, as by unequal loading, by"}, {e.Batch, "Whole replicates are shifted, as batches are, by"},
	} {
		if source.size > clearError {
			s.addf("%s %.2g times the measurement noise.", source.text, source.size)
		}
	}
	if e.hasOvershoot() {
		s.addf("A perturbed node's own reading overstates its activity about %.1f times, as with overexpression; "+
			"the weights are per unit of activity.", estimate.Median(e.Overshoot))
	}
	return s
}

// discordant names the samples that are noisy throughout, or have more bad readings than chance would gather in one.
func (e *ErrorSources) discordant(g *responses.G) (names []string) {
	bad := map[[2]int]float64{}
	for _, c := range e.SetAside {
		bad[[2]int{c.Replicate, c.Input}]++
	}
	// The Poisson rate follows from the share of samples without any, which a few bad samples cannot inflate.
	rate := -math.Log1p(-float64(len(bad)) / float64(g.Replicates()*g.Width()+1))
	for k := 0; k < g.Replicates() && g.Replicates() > 1; k++ {
		for j, noise := range e.SampleNoise[k] {
			if noise > clearlyNoisier || bad[[2]int{k, j}] > 1+rate+4*math.Sqrt(rate) {
				names = append(names, sampleName(g, k, j))
			}
		}
	}
	return names
}

func sampleName(g *responses.G, replicate, input int) string {
	switch {
	case g.Design != nil && g.Replicates() > 1:
		c := g.Design.Conditions[input]
		return fmt.Sprintf("%s (%s)", c.Samples[min(replicate, len(c.Samples)-1)], g.Design.Label(c.Doses))
	case g.Design != nil:
		return g.Design.Label(g.Design.Conditions[input].Doses)
	case g.Replicates() == 1:
		return experimentName(g, g.Nodes[input])
	}
	return fmt.Sprintf("replicate %d of %s", replicate+1, g.Nodes[input])
}

// experimentName words the label of a column.
func experimentName(g *responses.G, column string) string {
	if g.Design != nil {
		return column
	}
	return "the perturbation of " + column
}

// largest returns the places of the values beyond a threshold, largest first.
func largest(values []float64, threshold float64) []int {
	places := list.Indices(len(values), func(k int) bool { return values[k] > threshold })
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	return places
}

func (e *ErrorSources) hasOvershoot() bool {
	return e != nil && estimate.Median(e.Overshoot) > clearOvershoot
}
