package dsfkit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	poorFit       = 2    // times the variance that the replicates explain
	clearBend     = 0.05 // less is within the error of most experiments
	negligible    = 1e-5 // of a node's response; noise below this is rounding
	tolerableRisk = 0.2  // of the selected links, wrong or missed
)

var noiseNames = map[NoiseKind]string{
	AdditiveNoise: "additive measurement noise", FeedbackNoise: "feedback noise, as the paper assumes", MixedNoise: "additive noise, feedback noise or some of both",
}

// verdictLines words the verdict, a sentence or two to a line.
func (r *Result) verdictLines() []string {
	v := r.Verdict
	lines := []string{r.describeSupport(), r.describeNoise(), r.describeFit()}
	if v.Doubtful == nil {
		return lines
	}
	return append(lines, fmt.Sprintf("In doubt: %s.", listLinks(v.Doubtful)), fmt.Sprintf("The experiment most worth repeating is the perturbation of %s.", v.Repeat))
}

// likelyLinks is the number of links that the default method selected.
func (r *Result) likelyLinks() int {
	if n := slices.IndexFunc(r.Links, func(c Candidate) bool { return c.Score <= 0.5 }); n >= 0 {
		return n
	}
	return len(r.Links)
}

func (r *Result) describeSupport() string {
	v, likely := r.Verdict, r.likelyLinks()
	risks := fmt.Sprintf("Expect about %.1f of its links to be false, and %.1f to be missing.", v.FalseLinks, v.MissedLinks)
	switch {
	case likely == 0:
		return fmt.Sprintf("The data support no link: none is more likely than not. About %.1f may lie hidden in the noise.", v.MissedLinks)
	case v.Doubtful == nil && v.FalseLinks+v.MissedLinks < 1:
		return fmt.Sprintf("The data support the network of %s: each has a probability of 0.9 or more, and every other pair 0.1 or less.", phrase.Count(likely, "link"))
	case v.FalseLinks+v.MissedLinks < tolerableRisk*float64(likely):
		return fmt.Sprintf("The data support most of the network of %s. %s", phrase.Count(likely, "link"), risks)
	}
	return fmt.Sprintf("The data support only part of the network of %s, so go by the probabilities. %s", phrase.Count(likely, "link"), risks)
}

func (r *Result) describeNoise() string {
	v, basis := r.Verdict, "It looks like"
	if v.NoiseLevel < negligible {
		return "The data are all but free of noise."
	}
	if r.Options.Noise != "" {
		basis = "You said that it is"
	} else if v.Noise == MixedNoise {
		basis = "It could be"
	}
	return fmt.Sprintf("The noise is about %.2g%% of a node's largest response. %s %s.", 100*v.NoiseLevel, basis, noiseNames[cmp.Or(r.Options.Noise, v.Noise)])
}

func (r *Result) describeFit() (text string) {
	switch v := r.Verdict; {
	case r.Data.replicates() == 1:
		text = "With one replicate, noise cannot be told from misfit or from very weak links; a second would tell."
	case v.NoiseLevel < negligible || v.Misfit == 0:
		text = "The replicates agree too closely to judge the fit by."
	case v.Misfit < poorFit:
		text = fmt.Sprintf("The network fits as well as the replicates agree: its misfit has %.1f times their variance.", v.Misfit)
	default:
		text = fmt.Sprintf("The network fits worse than the replicates agree: its misfit has %.3g times their variance. Suspect saturation, off-target effects, or errors that the replicates share.", v.Misfit)
	}
	if bend := r.Verdict.Nonlinearity; bend > clearBend {
		text += fmt.Sprintf(" Effects depart from proportion by about %.0f%%, which was allowed for.", 100*bend)
	}
	return text
}

// LinkTable lays out the selected links and those that come nearest, with their
// scores, and from the default method their intervals.
func (r *Result) LinkTable() Table {
	const mostUnselected = 20
	if r.check() != nil {
		return Table{Title: "Links", Note: r.Summary()}
	}
	t := Table{Title: "Links, most credible first", Header: []string{"from", "to", "effect", "weight", "95% interval", "probability"}, Note: "Selected links are marked. An interval holds if the link exists."}
	if r.Verdict == nil {
		t.Header, t.Note = []string{"from", "to", "effect", "weight", "score"}, "Selected links are marked. The score is a rank, not a probability."
	}
	unselected := 0
	for _, c := range r.Links {
		row := []string{c.From, c.To, "", "", "", share(c.Score)}
		if c.Selected {
			t.Marked, row[2], row[3] = append(t.Marked, len(t.Rows)), export.Effect(c.Weight), number(c.Weight)
		} else if unselected++; unselected > mostUnselected || unselected > runnersUpShown && c.Score < leastDoubt {
			continue
		}
		if c.Low != c.High {
			row[4] = interval(c.Low, c.High)
		}
		if r.Verdict == nil {
			row = slices.Delete(row, 4, 5)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
