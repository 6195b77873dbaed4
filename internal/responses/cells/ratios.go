package cells

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// ratio compares a gene's count with what was expected, after taking out the share of the depth that escaped. It also returns the
// variance of its logarithm.
func (s *screen) ratio(gene int, count float64, x *expectation, diluted float64) (ratio, variance float64) {
	expected, dispersion := x.counts[gene], s.baseline.dispersions[gene]
	rest := max(count-diluted*expected, 0) + pseudocount
	ratio = rest / ((1-diluted)*expected + pseudocount)
	spread := dispersion * x.unevenness() * expected * expected * (diluted + (1-diluted)*ratio*ratio)
	return ratio, (count+pseudocount+spread)/(rest*rest) + s.controlVariance(gene, x)
}

func (s *screen) controlVariance(gene int, x *expectation) float64 {
	return x.byCounts/s.baseline.overall[s.genes[gene]] + x.byCells*s.baseline.dispersions[gene]
}

// findResponses turns each pool's counts into responses with their errors.
func (s *screen) findResponses() {
	const fewGenes = 10
	var x expectation
	errors := make([]float64, len(s.genes))
	for _, t := range s.targets {
		for _, p := range t.pools {
			s.expect(p.cells, &x)
			p.responses, p.counts = p.counts, nil
			for gene, count := range p.responses {
				ratio, variance := s.ratio(gene, count, &x, p.diluted)
				if k := slices.Index(t.signature, gene); k >= 0 {
					ratio, variance = p.ratios[k], p.variances[k]+s.controlVariance(gene, &x)
				}
				p.responses[gene], errors[gene] = math.Log(ratio), math.Sqrt(variance)
			}
			p.errors = slices.Clone(errors[:s.nodes])
			errors[t.gene] = math.Inf(1) // its own gene is meant to move
			floats.AddConst(-commonShift(p.responses, errors), p.responses)
		}
	}
	reference := fmt.Sprintf("the controls (%.0f cells in all)", s.baseline.all.cells)
	if s.ByMedian {
		reference = "all cells"
		s.centreOnMedians()
	}
	s.Notef("Each cell is compared, for its depth, with %s of its batch. "+
		"Levels are counts per 10,000, scaled so that most genes do not respond.",
		reference)
	if len(s.genes) < fewGenes {
		s.Warnf("Only %d genes have enough counts, so a response of most of them cannot be told from a change of depth; "+
			"keep all genes in the file.", len(s.genes))
	}
}

// commonShift returns the response that most genes share. Depth counts the genes that respond too, so that when an abundant one
// falls, all others seem to rise. It is Tukey's biweight, from the weighted median.
func commonShift(responses, errors []float64) float64 {
	const rounds, reach = 6, 4 // standard errors
	// No gene may outweigh the many.
	typical := estimate.Median(errors)
	weights := list.Map(errors, func(e float64) float64 { return 1 / max(e*e, typical*typical/4) })
	if !(floats.Sum(weights) > 0) {
		return 0
	}
	sorted, ordered := slices.Clone(responses), slices.Clone(weights)
	stat.SortWeighted(sorted, ordered)
	shift := stat.Quantile(0.5, stat.Empirical, sorted, ordered)
	for range rounds {
		var sum, total float64
		for gene, response := range responses {
			gap := response - shift
			if near := 1 - gap*gap*weights[gene]/(reach*reach); near > 0 {
				sum, total = sum+near*near*weights[gene]*gap, total+near*near*weights[gene]
			}
		}
		if total > 0 {
			shift += sum / total
		}
	}
	return shift
}

func (s *screen) centreOnMedians() {
	pools := slices.Concat(list.Map(s.targets, func(t *target) []*pool { return t.pools })...)
	for node := range s.nodes {
		median := estimate.Median(list.Map(pools, func(p *pool) float64 { return p.responses[node] }))
		for _, p := range pools {
			p.responses[node] -= median
		}
	}
	s.Notef("Each gene's median over the replicates of all targets stands in for a control.")
}
