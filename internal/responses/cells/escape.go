package cells

import (
	"cmp"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	// signatureSize is how many genes are kept for each cell.
	signatureSize = 12
	// A gene joins a signature at this many standard errors, which chance reaches in few of a screen's genes. A target's own needs fewer.
	clearChange, clearOwnChange = 5, 3
	// mostEscaped keeps a few odd cells from standing for a whole pool.
	mostEscaped = 0.8
)

// mixture takes a pool for cells that respond alike, and others that escaped and are like controls. Left in, those would
// cap each fall and shrink each rise by a factor that differs between genes, and so look like further links.
type mixture struct {
	// escaped is their share of the cells, and diluted that of the depth.
	escaped, diluted float64
	// ratios and variances are by gene of the signature, among the cells that respond. The variances are of the logarithms.
	ratios, variances []float64
}

// findEscapes is the third pass. It fits the mixtures by expectation–maximisation.
func (s *screen) findEscapes() error {
	const rounds, firstGuess = 15, 0.15
	slots := s.chooseSignatures()
	var pools []*pool
	for _, t := range list.Filter(s.targets, func(t *target) bool { return t.signature != nil }) {
		pools = append(pools, t.pools...)
	}
	if pools == nil {
		return nil
	}
	counts, geneOf := make([][signatureSize]float32, len(s.Labels)), s.geneOfReadout()
	err := s.Each(func(block []countfile.Entry) {
		for _, e := range block {
			if perturbation, gene := s.Labels[e.Cell].Perturbation, geneOf[e.Feature]; s.pooledIn[e.Cell] != nil && gene >= 0 {
				if slot := slots[perturbation][gene]; slot > 0 {
					counts[e.Cell][slot-1] += e.Count
				}
			}
		}
	})
	if err != nil {
		return err
	}
	usual := firstGuess
	for round := range rounds {
		var sum float64
		for _, p := range pools {
			s.refit(p, counts, usual)
			sum += p.escaped
		}
		if round > 0 {
			usual = sum / float64(len(pools))
		}
	}
	s.Notef("About %.0f%% of the cells escaped, judged from the %s with a clear response. The responses are those of the other cells.",
		100*usual, phrase.Count(len(pools)/len(s.targets[0].pools), "target"))
	return nil
}

// chooseSignatures returns each gene's place in each perturbation's, counted from 1.
func (s *screen) chooseSignatures() (slots [][]uint8) {
	slots = make([][]uint8, len(s.source.Perturbations))
	var x expectation
	scores := make([]float64, len(s.genes))
	for _, t := range s.targets {
		s.expect(t.cells, &x)
		for gene, expected := range x.counts {
			count := 0.0
			for _, p := range t.pools {
				count += p.counts[gene]
			}
			ratio, _ := s.ratio(gene, count, &x, 0)
			// In a fall to nothing the logarithm's own error is vast, so a fall is judged by the error under no change.
			_, unchanged := s.ratio(gene, expected, &x, 0)
			deviation := math.Sqrt(unchanged + s.sharedVariance(gene))
			if scores[gene] = max(math.Log(ratio), 1-ratio) / deviation; gene == t.gene {
				t.ownScore, t.ownError = math.Copysign(scores[gene], ratio-1), deviation
			}
		}
		t.signature = list.Indices(len(scores), func(gene int) bool {
			return scores[gene] > clearChange || gene == t.gene && scores[gene] > clearOwnChange
		})
		slices.SortStableFunc(t.signature, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
		t.signature = list.Copy(t.signature[:min(len(t.signature), signatureSize)])
		own := make([]uint8, len(s.genes))
		for k, gene := range t.signature {
			own[gene] = uint8(k + 1)
		}
		slots[s.Labels[t.cells[0]].Perturbation] = own
	}
	return slots
}

// refit is one round for a pool. In its first, all cells count as perturbed.
func (s *screen) refit(p *pool, counts [][signatureSize]float32, usual float64) {
	const (
		usualWeight = 20  // cells; where a pool's counts say little, its share stays near the screen's
		leastKnown  = 0.1 // of the information that knowing each cell's state would give
	)
	signature, isFirst := p.target.signature, p.ratios == nil
	var sums [signatureSize]struct{ counts, expected, information, doubt float64 }
	var escaped, diluted, depth float64
	logRatios := list.Map(p.ratios, math.Log)
	for _, cell := range p.cells {
		var means [signatureSize]float64
		for k, gene := range signature {
			means[k] = s.depths[cell] * s.baseline.shares[s.Labels[cell].Batch][gene]
		}
		chance := 1.0
		if !isFirst {
			logOdds := math.Log((1 - p.escaped) / p.escaped)
			for k, gene := range signature {
				logOdds += logLikelihoodRatio(float64(counts[cell][k]), means[k], p.ratios[k], logRatios[k], s.baseline.dispersions[gene])
			}
			chance = 1 / (1 + math.Exp(-logOdds))
		}
		escaped, diluted, depth = escaped+1-chance, diluted+(1-chance)*s.depths[cell], depth+s.depths[cell]
		for k, gene := range signature {
			count, mean, sum := float64(counts[cell][k]), means[k], &sums[k]
			if !isFirst {
				mean *= p.ratios[k]
			}
			weight := 1 / (1 + s.baseline.dispersions[gene]*mean)
			sum.counts, sum.expected = sum.counts+chance*weight*count, sum.expected+chance*weight*means[k]
			score := weight * (count - mean)
			sum.information, sum.doubt = sum.information+chance*weight*mean, sum.doubt+chance*(1-chance)*score*score
		}
	}
	p.ratios, p.variances = p.ratios[:0], p.variances[:0]
	for _, sum := range sums[:len(signature)] {
		p.ratios = append(p.ratios, (sum.counts+pseudocount)/(sum.expected+pseudocount))
		p.variances = append(p.variances, 1/(max(sum.information-sum.doubt, leastKnown*sum.information)+pseudocount))
	}
	if p.escaped = usual; !isFirst {
		cells := float64(len(p.cells))
		p.escaped = min((escaped+usualWeight*usual)/(cells+usualWeight), mostEscaped)
		p.diluted = min(diluted/depth, mostEscaped)
	}
}

// logLikelihoodRatio compares negative binomial counts with the means mean × ratio and mean.
func logLikelihoodRatio(count, mean, ratio, logRatio, dispersion float64) float64 {
	dispersion = max(dispersion, 1e-6)
	return count*logRatio - (count+1/dispersion)*math.Log1p(dispersion*mean*(ratio-1)/(1+dispersion*mean))
}
