package words

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/engines/dynamics"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Result is what the words need of a dsfkit.Result.
type Result struct {
	Method, Rule string
	G            *responses.G
	Path         reconstruct.Path
	Network      *model.Network
	Confidence   float64
	// Pairs counts the candidates, and Candidate returns one by its rank.
	Pairs     int
	Candidate func(rank int) Candidate
	Verdict   *Verdict // nil for M0, M1 and M2
	Targets   []Candidate
	// Expected counts the links of the prior network.
	Expected int
	Dynamics *dynamics.Dynamics
	Warnings []string
}

// Candidate is a possible link; see dsfkit.Candidate.
type Candidate struct {
	From, To                       string
	Weight, Low, High, Score       float64
	Selected                       bool
	FullWeight                     float64
	Required, Forbidden, Undecided bool
	Gain                           estimate.Interval
}

// effect words the sign of the gain, if there is one, or else of the weight.
func (c Candidate) effect() string {
	if c.Gain != (estimate.Interval{}) {
		return GainEffect(c.Gain)
	}
	return export.Effect(c.Weight)
}

var (
	methodNames = map[string]string{"m0": "M0 (exhaustive search)", "m1": "M1 (exhaustive search)", "m2": "M2 (greedy search)"}
	ruleNames   = map[string]string{
		"curvature": "the paper's rule, the largest d″", "aic": "AIC", "aicc": "AICc", "evidence": "the weight of evidence",
	}
)

func (r *Result) link(rank int) experiment.Link {
	c := r.Candidate(rank)
	return experiment.Link{From: c.From, To: c.To}
}

const restsOnGuess = "This rests on a guess about what the files mean; see the warnings."

// Summary says what was selected and how.
func (r *Result) Summary() string {
	s, required := sentences{Network(r.Network)}, r.Path.MinLinks
	if len(r.Path.Delta) == 0 {
		s[0] = size(r.Network) + "."
	}
	if r.G.Guesses != nil {
		s.addf("%s", restsOnGuess)
	}
	best := required + floats.MaxIdx(r.Path.Support)
	if r.Verdict != nil {
		best = sort.Search(r.Pairs, func(rank int) bool { return r.Candidate(rank).Score <= 0.5 })
		s = append(s, r.Verdict.sentences(best, r.G)...)
		if r.G.Design != nil {
			s = slices.Concat(s, r.targets(), r.limits())
		}
	} else {
		s.addf("%s selects %s by %s, with confidence %.2f on a scale of 0 to 1.",
			methodNames[r.Method], phrase.Count(best, "link"), ruleNames[r.Rule], r.Path.Support[best-required])
	}
	if r.Dynamics != nil && r.Path.Selected > 0 {
		s = append(s, dynamicsSummary(r.Dynamics))
	}
	if best != r.Path.Selected {
		s.addf("You chose the structure of %s instead; its support is %.2f.", phrase.Count(r.Path.Selected, "link"), r.Confidence)
	}
	if forbidden := r.Pairs - (required + len(r.Path.Support) - 1); required+forbidden > 0 {
		s.addf("Prior knowledge: %d required and %d forbidden.", required, forbidden)
	}
	if r.Expected > 0 && r.Verdict != nil {
		s.addf("The prior network bears on %s. The data contradict %s.",
			phrase.Count(r.Expected, "link"), experiment.ListLinks(r.Verdict.Contradicted))
	}
	return s.String()
}

// Tables lays out what suits the method.
func (r *Result) Tables() []Table {
	tables := NetworkTables(r.Network, r.Dynamics)
	if r.G.InCycles {
		tables[1].Note = InCycles
	}
	if r.Verdict == nil {
		tables[0].Note = strings.TrimSpace(tables[0].Note + r.zeroGainNote())
		return append(tables, r.DeltaTable(), r.RunnersUpTable())
	}
	if len(r.Network.Omega) == 0 {
		tables = tables[1:] // the link table has all of Q
	}
	if r.Targets != nil {
		tables = slices.Insert(tables, 0, r.TargetTable())
	}
	return append([]Table{r.LinkTable()}, tables...)
}

// DeltaTable shows the rows round the selected one. A nil result has none.
func (r *Result) DeltaTable() Table {
	t := Table{
		Title: "δ table", Header: []string{"links", "δ", "d′", "d″", "support", "link removed", "structure"},
		Note: "δ is the misfit. d′ is the share of δ that the row's last link took away, and d″ is by how much that beats the next row's. " +
			"The link removed is the one that the next row has and this one lacks.",
	}
	if r == nil {
		return t
	}
	all := len(r.Path.Delta)
	if all == 0 {
		return t.orElse(r.whyNoPath())
	}
	rows := min(all, deltaTableRows)
	if rows < all {
		t.Note += fmt.Sprintf(" Shown are %d of %d rows; %s has all.", rows, all, phrase.Option("json", "Steps"))
	}
	start := min(max(r.Path.Selected-r.Path.MinLinks-rows/2, 0), all-rows)
	steps := reconstruct.Steps(r.Path, r.link, start, start+rows)
	for k, s := range steps {
		removed, structure := "", experiment.ListLinks(s.Structure)
		if s.Removed != nil {
			removed = experiment.ListLinks(s.Removed)
		}
		switch {
		case k == 0 || len(s.Structure) <= experiment.MostLinksListed/2:
		case len(steps[k-1].Removed) > 1:
			structure = "the above" + changes(steps[k-1].Structure, s.Structure)
		default:
			structure = "the above with " + experiment.ListLinks(steps[k-1].Removed)
		}
		t.markNext(s.Selected)
		t.add(len(s.Structure), s.Delta, share(s.D1), share(s.D2), share(s.Support), removed, structure)
	}
	return t
}

// RunnersUpTable shows the best few. A nil result has none.
func (r *Result) RunnersUpTable() Table {
	t := Table{Title: "Runners-up", Header: []string{"links", "δ", "support", "structure"}}
	if r != nil && len(r.Path.Delta) == 0 {
		return t.orElse(r.whyNoPath())
	} else if r != nil {
		for _, s := range reconstruct.RunnersUp(r.Path, r.link, runnersUpShown) {
			t.add(len(s.Structure), s.Delta, share(s.Support), "the selected"+changes(r.Network.Links, s.Structure))
		}
	}
	return t.orElse("No other structure has any support.")
}

func (r *Result) whyNoPath() string { return "There is no δ here: " + NoPath(r.G).Error() + "." }

// NoPath says why the default method's result has no path.
func NoPath(g *responses.G) error {
	square, err := g.Square()
	switch {
	case err != nil:
		return err
	case len(square.Nodes) < len(g.Nodes):
		return g.Errorf("δ is defined among the perturbed nodes alone; %s gives it for those", phrase.Option("method m2", "Method: dsfkit.M2"))
	}
	return g.Errorf("the responses are singular; go by the probabilities")
}

// Export lays a result out for the formats of other tools.
func (r *Result) Export(version string) export.Network {
	n := export.Network{Nodes: r.G.Nodes, Columns: []string{"selected", "effect", "weight", "score", "full_weight"}}
	if r.Verdict != nil {
		n.Columns = append(n.Columns, "low", "high")
	}
	if r.G.Design != nil {
		n.Columns = append(n.Columns, "undecided", "input")
	} else if r.Verdict != nil && r.G.IsShort() {
		n.Columns = append(n.Columns, "undecided")
	}
	shared := len(n.Columns)
	if r.Dynamics != nil {
		n.Columns = append(n.Columns, "gain", "gain_low", "gain_high")
	}
	for rank, c := range append(list.Map(list.Range(r.Pairs), r.Candidate), r.Targets...) {
		effect, isInput := "", rank >= r.Pairs
		if isInput {
			c.From = InputLabel(c.From, r.G.Nodes)
		}
		if c.Selected {
			effect = export.Effect(c.Weight)
		}
		if isInput && c.Selected && !slices.Contains(n.Nodes, c.From) {
			n.Nodes = append(slices.Clip(n.Nodes), c.From)
		}
		values := []any{c.Selected, effect, c.Weight, c.Score, c.FullWeight, c.Low, c.High, c.Undecided, isInput}[:shared]
		values = append(values, c.Gain.Value, c.Gain.Low, c.Gain.High)
		n.Links = append(n.Links, export.Link{From: c.From, To: c.To, Selected: c.Selected, Weight: c.Weight, Values: values[:len(n.Columns)]})
	}
	n.About = slices.Concat(strings.Split(r.Summary()+"\n"+Data(r.G), "\n"), r.Warnings, []string{"Made by dsfkit " + version + "."})
	n.Warnings = r.Warnings
	return n
}

// Comparison is what the words need of a dsfkit.Comparison.
type Comparison struct {
	Pairs                                      int
	Right, Wrong, Missed, WrongSign, Undecided []experiment.Link
	Precision, Recall, AveragePrecision, AUROC float64
}

// Summary gives the counts and the scores.
func (c Comparison) Summary() string {
	var s sentences
	links, pairs := len(c.Right)+len(c.Missed), max(c.Pairs, 1)
	s.addf("Against %s: %d right, %d wrong and %d missed. Precision is %.2f and recall %.2f.",
		phrase.Count(links, "known link"), len(c.Right), len(c.Wrong), len(c.Missed), c.Precision, c.Recall)
	s.addf("The ranking has average precision %.3f (%.3f by chance) and AUROC %.3f (0.5 by chance).",
		c.AveragePrecision, float64(links)/float64(pairs), c.AUROC)
	headings := []string{"Wrong", "Missed", "Right, but with the wrong sign", "Not scored, since nothing perturbs their source"}
	for k, links := range [][]experiment.Link{c.Wrong, c.Missed, c.WrongSign, c.Undecided} {
		if links != nil {
			s.addf("%s: %s.", headings[k], experiment.ListLinks(links))
		}
	}
	return s.String()
}
