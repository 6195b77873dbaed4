package reading

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// The values of Options.Values.
const (
	Levels       = "levels"
	Responses    = "responses"
	Ratios       = "ratios"
	Percent      = "percent"
	SignedRatios = "signed-ratios"
	Cycles       = "cycles"
)

// Scales lists them all.
var Scales = []string{Levels, Responses, Ratios, Percent, SignedRatios, Cycles}

const (
	meanNames     = `mean|median|avg|average`
	meanPrefix    = `((` + meanNames + `)[ _.]?)?`
	logRatioNames = meanPrefix + `((log[ _.]?(2|10)?|ln)[ _.(]*(fc|fold[ _.-]?changes?|ratio|rq)\)?|l2?fc)`
	ratioNames    = meanPrefix + `(fc|fold([ _.-]?changes?)?|ratio|rq|rel(ative)?[ _.](expression|quantity|level))|2\^.*c[tq]\)?`
	cycleNames    = meanPrefix + `((d|Δ|delta)[ _.]?){0,2}(c[tqp]|cт|crt)([ _.](mean|value))?`
)

var (
	logRatioLabel                      = labelled(logRatioNames)
	logRatioWord, ratioWord, cycleWord = mentioning(logRatioNames), mentioning(ratioNames), mentioning(cycleNames)
	valueWords                         = mentioning(logRatioNames + `|` + ratioNames + `|` + cycleNames + `|` + meanNames + `|estimate`)
)

// commonValueLabel returns what all labels, or else the corner, say of the numbers.
func commonValueLabel(labels []string, corner string) string {
	if allOf(labels, valueWords.MatchString) {
		return labels[0]
	}
	return corner
}

// statedScale returns what the user or the values' label says that they are, or "".
func (s settings) statedScale(sh *sheet) string {
	switch label := sh.valueLabel; {
	case s.Values != "":
		return s.Values
	case logRatioWord.MatchString(label):
		return Responses
	case ratioWord.MatchString(label):
		return Ratios
	case cycleWord.MatchString(label):
		return Cycles
	}
	return ""
}

// valuesOf returns a vector for each run that may be perturbed.
func valuesOf(sheets ...*sheet) (values [][]float64) {
	for _, sh := range sheets {
		values = append(values, list.Map(sh.withRole(perturbed, stray), func(n *run) []float64 { return n.values })...)
	}
	return values
}

// findScales decides what the numbers are. Tables without a control are judged together, since each may hold one experiment.
func (s settings) findScales(sheets []*sheet) error {
	apparent, isSure := apparentScale(list.Filter(sheets, func(sh *sheet) bool { return sh.withRole(control) == nil && sh.design == nil }))
	for _, sh := range sheets {
		hasControl := sh.withRole(control) != nil
		switch sh.scale = s.statedScale(sh); {
		case sh.scale == Cycles:
			sh.sayf(note, "the values are qPCR cycles, since %s. They fall as a level rises, "+
				"and the responses, P and predictions are in cycles too.", s.scaleEvidence())
		case hasControl && s.Values == "":
			sh.scale = ""
			continue
		case sh.scale == Levels && !hasControl:
			return refusef(sh.file, "the values are said to be levels, but there is no control; name it with %s or %s",
				labelOption, phrase.Option("control FILE", "Control"))
		case s.Values == "" && sh.scale == Ratios && slices.ContainsFunc(valuesOf(sh), hasNegative):
			if sh.scale = ""; apparent == SignedRatios {
				sh.scale = SignedRatios
				break
			}
			sh.sayf(guess, "the values are called %q, but some are negative, so it is a guess that they are logarithms; say what they are with %s.",
				sh.valueLabel, valuesOption)
		case sh.scale != "" || apparent == "" || sh.design != nil:
		case isSure && s.Samples == "":
			sh.scale = apparent
			sh.sayf(guess, "there is no control, and %s, so it is a guess that they are %s; say what they are with %s.",
				looks[apparent], apparent, valuesOption)
		case apparent == Levels:
			sh.sayf(guess, "there is no control, so it is a guess that the numbers are responses, but they look like levels. "+
				"If they are, name the control with %s or %s; the label %s uses each node's median.",
				phrase.Option("control FILE", "Control"), labelOption, medianControl)
		default:
			sh.sayf(guess, "there is no control, so it is a guess that the values are responses, but %s, as %s do; say what they are with %s.",
				looks[apparent], apparent, valuesOption)
		}
		if !hasControl {
			s.applyScale(sh)
		}
	}
	return nil
}

func (s settings) scaleEvidence() string {
	if s.Values != "" {
		return "that was given"
	}
	return "their label says so"
}

func hasNegative(values []float64) bool {
	return slices.ContainsFunc(values, func(x float64) bool { return x < 0 })
}

var looks = map[string]string{
	Ratios: "the values lie round 1", Percent: "the values lie round 100", SignedRatios: "the values avoid all between −1 and 1",
}

var baselines = map[string]float64{Ratios: 1, SignedRatios: 1, Percent: 100}

// applyScale gives ratios the control that they imply, and turns reversed contrasts round.
func (s settings) applyScale(sh *sheet) {
	baseline, reversed := baselines[sh.scale], list.Filter(sh.runs, func(n *run) bool { return n.isReversed })
	for _, n := range sh.runs {
		for i, x := range n.values {
			if sh.scale == SignedRatios && x < 0 {
				x = -1 / x
			}
			switch {
			case n.isReversed && baseline > 0:
				x = baseline * baseline / x
			case n.isReversed:
				x = -x
			}
			n.values[i] = x
		}
	}
	if reversed != nil {
		sh.sayf(note, "a contrast that names the control first was turned round.")
	}
	switch {
	case baseline > 0:
		sh.describef("%s, so the control is %g", sh.scale, baseline)
		sh.addControl(slices.Repeat([]float64{baseline}, len(sh.readouts)))
	case sh.scale == Responses:
		sh.describef("responses, since %s", s.scaleEvidence())
	default:
		sh.describef("responses, since there is no control")
	}
}

// apparentScale says what values without a control look like, if not like responses, and whether that is clear enough to go by.
func apparentScale(sheets []*sheet) (scale string, isSure bool) {
	values := valuesOf(sheets...)
	switch baseline := baselineOf(values); {
	case baseline > 0:
		// A response that is smaller at the perturbed node than elsewhere makes no sense, but one that is a little larger does.
		own := estimate.Median(ownReadings(sheets)) / baseline
		return map[float64]string{1: Ratios, 100: Percent}[baseline], own < 0.85 || own > 2
	case areSignedRatios(values):
		return SignedRatios, true
	case slices.ContainsFunc(sheets, func(sh *sheet) bool { return valuesOf(sh) != nil && looksLikeLevels(valuesOf(sh)) }):
		return Levels, false
	}
	return "", false
}

func looksLikeLevels(byRun [][]float64) bool {
	return !slices.ContainsFunc(byRun, hasNegative) && levelScore(linalg.Transpose(byRun)) > 0
}

const fewestToJudge = 12 // values

// baselineOf returns 1 or 100 if values are positive and mostly near that, and otherwise 0.
func baselineOf(vectors [][]float64) float64 {
	const near = 0.3 // as a logarithm
	if slices.ContainsFunc(vectors, hasNegative) {
		return 0
	}
	for _, baseline := range []float64{1, 100} {
		within, all := 0, 0
		for _, values := range vectors {
			within += list.Count(values, func(x float64) bool { return math.Abs(math.Log(x/baseline)) < near })
			all += list.Count(values, isNumber)
		}
		if all >= fewestToJudge && 2*within > all {
			return baseline
		}
	}
	return 0
}

func looksLikeRatios(vectors [][]float64) bool { return baselineOf(vectors) > 0 }

// areSignedRatios recognises fold changes that write a half as −2. Those near ±1 stand for no change.
func areSignedRatios(vectors [][]float64) bool {
	slight, all := 0, 0
	for _, values := range vectors {
		if slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x) < 1 }) {
			return false
		}
		slight += list.Count(values, func(x float64) bool { return math.Abs(x) < 1.3 && x != math.Round(x) })
		all += list.Count(values, isNumber)
	}
	return all >= fewestToJudge && 4*slight > all && slices.ContainsFunc(vectors, hasNegative)
}

// ownReadings returns the value of each perturbed node in the runs that perturb it alone.
func ownReadings(sheets []*sheet) (own []float64) {
	for _, sh := range sheets {
		place := list.Places(sh.readouts)
		for _, n := range sh.withRole(perturbed) {
			if i, found := place[n.doses[0].Perturbation]; found && len(n.doses) == 1 {
				own = append(own, n.values[i])
			}
		}
	}
	return own
}
