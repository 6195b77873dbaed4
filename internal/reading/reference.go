package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// noReference, as Options.Reference, keeps the values as they are.
const noReference = "none"

var (
	referenceOption = phrase.Option("reference GENE|none", "Reference")
	cyclesOption    = phrase.Option("values cycles", "Values")
	housekeeping    = regexp.MustCompile(`(?i)^[hm]?(gapdh|actb|(b|beta|β)?[ _.-]?actin|b2m|hprt1?|tbp|rplp0|36b4|rpl13a|` +
		`(rna?)?18s( ?rrna)?|gusb|ppia|` +
		`ywhaz|ubc|sdha|pgk1|hmbs|(rn)?u6|act1|rp49|rpl32)$`)
)

// useReference corrects each sample for its loading, as reference genes show it. In qPCR it looks for those by name.
func (s settings) useReference(sh *sheet) error {
	runs := list.Filter(sh.withRole(control, perturbed, stray), func(n *run) bool { return n.label != "" })
	sh.reference = s.Reference
	if runs == nil || slices.Contains(s.Reference, noReference) {
		return nil
	}
	genes := s.Reference
	if unknown := list.Without(genes, sh.readouts); unknown != nil {
		return fmt.Errorf("%s: the reference %s was not measured; give %s some of %s",
			sh.file, phrase.List(unknown), referenceOption, phrase.List(sh.readouts))
	}
	if genes == nil && (sh.scale == Cycles || s.Values == "" && mayBeCycles(sh, runs)) {
		genes = list.Filter(sh.readouts, func(name string) bool {
			return housekeeping.MatchString(name) && !slices.ContainsFunc(runs, func(n *run) bool { return n.gives(name) })
		})
	}
	if genes == nil {
		return nil
	}
	byFactor := s.Reference != nil && sh.scale != Cycles && s.statedScale(sh) != Responses && sh.withRole(control) != nil
	loadings, err := sh.loadings(runs, list.Find(genes, sh.readouts), byFactor)
	isUsable := err == nil
	switch named := phrase.List(genes); {
	case s.Reference != nil && err != nil:
		return err
	case s.Reference != nil:
		sh.sayf(note, "each sample is corrected for its loading by the reference %s.", named)
	case sh.scale != Cycles:
		if isUsable && loadingVaries(runs, loadings) {
			sh.sayf(guess, "it is a guess that the values are levels. They may be qPCR cycles, whose reference %s shows that the loading "+
				"differs between samples; to correct for that, give %s and %s.", named, cyclesOption, referenceOption)
		}
		return nil
	case isUsable && !loadingVaries(runs, loadings):
		sh.reference = []string{noReference}
		sh.sayf(note, "the samples are not corrected for their loading, since the reference %s varies no more than noise.", named)
		return nil
	case !isUsable || s.Samples != "":
		sh.sayf(guess, "%s may be a reference gene, and the samples were not corrected by it, which is a guess; say which with %s.",
			named, referenceOption)
		return nil
	default:
		sh.sayf(guess, "it is a guess, by the name, that %s is the reference. It shows that the loading differs between samples, "+
			"which were corrected by it; say which with %s.", named, referenceOption)
	}
	for k, n := range runs {
		for i := range n.values {
			if byFactor {
				n.values[i] /= math.Exp(loadings[k])
			} else {
				n.values[i] -= loadings[k]
			}
		}
	}
	sh.reference = genes
	sh.setReadouts(list.Without(sh.readouts, genes))
	return nil
}

// mayBeCycles reports whether levels without a label lie where qPCR's do.
func mayBeCycles(sh *sheet, runs []*run) bool {
	const firstCycle, lastCycle = 8, 45
	isOutside := func(x float64) bool { return x < firstCycle || x > lastCycle }
	return sh.scale == "" && !slices.ContainsFunc(runs, func(n *run) bool { return slices.ContainsFunc(n.values, isOutside) })
}

func (n *run) gives(perturbation string) bool {
	return slices.ContainsFunc(n.doses, func(d Dose) bool { return d.Perturbation == perturbation })
}

// loadings returns how far each run's references lie from their usual values, so that the others keep their scale.
func (sh *sheet) loadings(runs []*run, genes []int, byFactor bool) ([]float64, error) {
	departures := list.Map(genes, func(i int) []float64 {
		values := readings(runs, i)
		if byFactor {
			values = list.Map(values, math.Log)
		}
		usual := estimate.Median(values)
		return list.Map(values, func(x float64) float64 { return x - usual })
	})
	loadings := estimate.Means(departures)
	if k := slices.IndexFunc(loadings, func(x float64) bool { return !numeric.IsFinite(x) }); k >= 0 {
		return nil, fmt.Errorf("%s: the reference has no usable value here; fill it in, or leave the sample out with %s", runs[k].place,
			ignoreOption)
	}
	return loadings, nil
}

// loadingVaries compares the references with the noise that is left either way.
func loadingVaries(runs []*run, loadings []float64) bool {
	const clearly, usualNoise = 3, 0.05 // in variance; in cycles
	noise := estimate.Median(list.Map(someReadouts(runs), func(i int) float64 {
		raw := readings(runs, i)
		corrected := list.Map(list.Range(len(raw)), func(k int) float64 { return raw[k] - loadings[k] })
		return min(scatter(raw, treatmentsOf(runs)).variance(), scatter(corrected, treatmentsOf(runs)).variance())
	}))
	if math.IsNaN(noise) {
		noise = usualNoise * usualNoise
	}
	return stat.Variance(loadings, nil) > clearly*noise
}
