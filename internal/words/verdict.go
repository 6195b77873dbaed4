package words

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	poorFit           = 2    // times the variance that the replicates explain
	steepRise         = 4    // of a level over its control; below that the transforms differ little
	clearNonlinearity = 0.05 // less is within the error of most experiments
	negligibleNoise   = 1e-5 // of a node's response; less is rounding
	tolerableRisk     = 0.2  // of the selected links, wrong or missed
)

// Verdict is what the words need of a dsfkit.Verdict.
type Verdict struct {
	reconstruct.Doubts
	Noise, StatedNoise               string
	NoiseLevel, Nonlinearity, Misfit float64
	Converged                        bool
	Sweeps                           int
	ProbabilityError                 float64
	Errors                           *ErrorSources // may be nil
	UndecidedSources                 []string
	NextExperiment                   string
	Contradicted                     []experiment.Link
}

var noiseNames = map[string]string{
	"additive": "additive measurement noise", "feedback": "feedback noise, as the paper assumes",
	"mixed": "additive noise, feedback noise or some of both",
}

// NoiseKind names a share of feedback noise.
func NoiseKind(feedbackShare float64) string {
	switch {
	case feedbackShare < 0.25:
		return "additive"
	case feedbackShare > 0.75:
		return "feedback"
	}
	return "mixed"
}

// sentences words the verdict on so many links that are more likely than not.
func (v *Verdict) sentences(likely int, g *responses.G) (s sentences) {
	if v.Sweeps > 0 && !v.Converged {
		s.addf("The sampler did not converge: after %s its chains disagree, and another seed could move a probability by about %.2f. "+
			"Raise %s to %d or more; if that does not help, the data allow rival explanations.",
			phrase.Count(v.Sweeps, "sweep"), min(3*v.ProbabilityError, 1), phrase.Option("sweeps", "Sweeps"), 4*v.Sweeps)
	}
	if len(v.UndecidedSources) < len(g.Nodes) {
		support := v.support(likely, g)
		if g.Guesses != nil {
			support = strings.Replace(support, "The", "If the files were read rightly, the", 1)
		}
		s = append(s, support)
	}
	s = append(s, v.noise(), v.fit(g))
	if v.Errors != nil && v.NoiseLevel >= negligibleNoise && !g.HasSignals() { // whose replicates are no samples
		s = append(s, v.Errors.sentences(g)...)
	}
	if v.Doubtful != nil {
		s.addf("In doubt: %s.", experiment.ListLinks(v.Doubtful))
		s.addf("The experiment most worth repeating is %s.", experimentName(g, v.Repeat))
	}
	return s
}

func (v *Verdict) support(likely int, g *responses.G) string {
	network := "the network of " + phrase.Count(likely, "link")
	risks := fmt.Sprintf("Expect about %.1f of its links to be false, and %.1f to be missing.", v.FalseLinks, v.MissedLinks)
	switch {
	case g.IsShort():
		return "The record is too short to rule any link out. As far as it goes, it favours " + network + "."
	case likely == 0:
		return fmt.Sprintf("The data support no link: none is more likely than not. About %.1f may lie hidden in the noise.", v.MissedLinks)
	case v.Doubtful == nil && v.FalseLinks+v.MissedLinks < 1:
		return "The data support " + network + ": each has a probability of 0.9 or more, and every other pair 0.1 or less."
	case v.FalseLinks+v.MissedLinks < tolerableRisk*float64(likely):
		return "The data support most of " + network + ". " + risks
	}
	return "The data support only part of " + network + ", so go by the probabilities. " + risks
}

func (v *Verdict) noise() string {
	basis := "It looks like"
	switch {
	case v.NoiseLevel < negligibleNoise:
		return "The data are all but free of noise."
	case v.StatedNoise != "":
		basis = "You said that it is"
	case v.Noise == "mixed":
		basis = "It could be"
	}
	kind := noiseNames[cmp.Or(v.StatedNoise, v.Noise)]
	return fmt.Sprintf("The noise is about %s of a node's largest response. %s %s.", phrase.Percent(v.NoiseLevel), basis, kind)
}

func (v *Verdict) fit(g *responses.G) (text string) {
	switch {
	case g.Replicates() == 1 && g.Design != nil:
		text = "Without replicates, noise cannot be told from misfit."
	case g.Replicates() == 1:
		text = "With one replicate, noise cannot be told from misfit or from very weak links; a second would tell."
	case v.NoiseLevel < negligibleNoise || v.Misfit == 0:
		text = "The replicates agree too closely to judge the fit by."
	case v.Misfit < poorFit:
		text = fmt.Sprintf("The network fits as well as the replicates agree: its misfit has %.1f times their variance.", v.Misfit)
	default:
		text = fmt.Sprintf("The network fits worse than the replicates agree: its misfit has %.3g times their variance. "+
			"Suspect saturation, off-target effects, or errors that the replicates share.", v.Misfit)
	}
	if v.Nonlinearity > clearNonlinearity {
		text += fmt.Sprintf(" Effects depart from proportion by about %.0f%%, which was allowed for.", 100*v.Nonlinearity)
	}
	isStrained := v.Misfit >= poorFit || v.Nonlinearity > clearNonlinearity || v.Errors.hasOvershoot()
	if rise := g.LargestRise(); rise > steepRise && isStrained {
		text += fmt.Sprintf(" Levels rise up to %.0f-fold, so their logarithms may fit better: try %s.",
			rise, phrase.Option("transform log", "Transform: dsfkit.Log"))
	}
	return text
}
