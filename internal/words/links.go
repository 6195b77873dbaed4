package words

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// LinkTable shows the selected links and those that come nearest.
func (r *Result) LinkTable() Table {
	t := r.columns("from").table("Links, most credible first", nearest(r.Pairs, r.Candidate))
	t.Note += r.zeroGainNote()
	return t
}

// TargetTable shows likewise what the perturbations act on.
func (r *Result) TargetTable() Table {
	targets := nearest(len(r.Targets), func(rank int) Candidate { return r.Targets[rank] })
	return r.columns("perturbation").table("Targets that were learnt", targets)
}

// ChosenTable shows all of some links. A nil result stands for one that is not known.
func (r *Result) ChosenTable(title string, links []Candidate) Table {
	if r != nil {
		return r.columns("from").table(title, links).orElse("There are none.")
	}
	c := linkColumns{source: "from", weight: "weight", score: "score"}
	c.hasIntervals = slices.ContainsFunc(links, func(link Candidate) bool { return link.Low != link.High })
	if c.hasGains = slices.ContainsFunc(links, func(link Candidate) bool { return link.Gain != estimate.Interval{} }); c.hasGains {
		c.weight, c.hasIntervals = "gain", true
	}
	return c.table(title, links).orElse("There are none.")
}

// zeroGainNote is no warning, since it holds for all steady-state data.
func (r *Result) zeroGainNote() string {
	if r.G.Damping > 0 || floats.Sum(r.G.Omega) > 0 || r.G.IsComplex() {
		return ""
	}
	return " Steady-state data cannot show a link with zero steady-state gain, whose effect dies away; time courses can."
}

func nearest(count int, candidate func(rank int) Candidate) (links []Candidate) {
	const mostUnselected = 20
	unselected := 0
	for rank := range count {
		c := candidate(rank)
		if !c.Selected {
			unselected++
		}
		if c.Selected || unselected <= runnersUpShown || unselected <= mostUnselected && c.Score >= reconstruct.LeastDoubt {
			links = append(links, c)
		}
	}
	return links
}

// linkColumns is the headings of a table of links, and a note on them.
type linkColumns struct {
	source, weight, score, note string
	hasIntervals, hasGains      bool
}

func (r *Result) columns(source string) linkColumns {
	c := linkColumns{source: source, weight: "weight", score: "probability", note: " An interval holds if the link exists."}
	if c.hasIntervals = r.Verdict != nil; !c.hasIntervals {
		c.score, c.note = "score", " The score is a rank, not a probability."
	}
	if c.hasGains = r.Dynamics != nil; c.hasGains {
		c.weight = "gain"
	} else if r.G.Damping > 0 {
		c.weight = "Q at " + responses.Point(r.G.Damping, r.G.Omega[0])
	}
	return c
}

func (l linkColumns) table(title string, links []Candidate) Table {
	estimateColumns := []string{"effect", l.weight}
	if l.hasIntervals {
		estimateColumns = append(estimateColumns, "95% interval")
	}
	t := Table{Title: title, Header: slices.Concat([]string{l.source, "to"}, estimateColumns, []string{l.score})}
	t.Note = "Selected links are marked." + l.note
	for _, c := range links {
		estimates, effect := make([]string, 3), c.effect()
		if l.hasGains {
			c.Weight, c.Low, c.High = c.Gain.Value, c.Gain.Low, c.Gain.High
		}
		if c.Selected {
			estimates[0], estimates[1] = effect, phrase.Number(c.Weight)
		}
		if c.Low != c.High {
			estimates[2] = interval(c.Low, c.High)
		}
		score := share(c.Score)
		if c.Undecided {
			score += " ?"
		}
		t.markNext(c.Selected)
		t.add(c.From, c.To, estimates[:len(estimateColumns)], score)
	}
	if slices.ContainsFunc(links, func(c Candidate) bool { return c.Undecided }) {
		t.Note += " The experiment cannot decide those with a question mark."
	}
	return t
}
