package dsfkit

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// Result is a reconstruction: the path, which is one structure for each number
// of links, and the network selected from it. Its JSON form is what
// "dsfkit reconstruct --json" prints.
type Result struct {
	// Format is the version of the JSON form.
	Format int      `json:"format"`
	Method Method   `json:"method"`
	Rule   Rule     `json:"rule"`
	Nodes  []string `json:"nodes"`
	// Links holds every ordered pair of nodes, most credible first, apart from those out of the verdict's UndecidedSources.
	// With more than 250 readouts it may also lack links into them whose probability is under 0.001, and Data.Notes then says so.
	Links []Candidate `json:"links"`
	// Targets holds likewise what each perturbation may act on beyond what was stated, From the perturbation.
	Targets []Candidate `json:"targets,omitempty"`
	// Delta is δ by number of links, starting from MinLinks. It is empty if the data have a
	// [Design] from which G does not follow for all nodes. There is then no path.
	Delta []float64 `json:"delta"`
	// Confidence is the selected structure's Support.
	Confidence float64  `json:"confidence"`
	Warnings   []string `json:"warnings"`
	// Support rates each structure from 0 to 1, as Rule defines, in step with Delta.
	Support []float64 `json:"support"`
	// MinLinks is the number of required links.
	MinLinks int `json:"min_links"`
	// Detours lists, as indices into Links, each structure of n links that is
	// not simply the first n. [Result.Steps] spells the structures out.
	Detours map[int][]int `json:"detours,omitempty"`
	// Network is the selected structure with its Q and P.
	Network *Network `json:"network"`
	// Verdict is what the default method learnt besides the links. It is nil for M0, M1 and M2.
	Verdict *Verdict `json:"verdict,omitempty"`
	// Data is the responses as they were read, after any rescaling that the options asked for.
	Data *Data `json:"data"`
	// Options is what was asked for, with the seed, and Version the toolkit that answered.
	Options Options `json:"options"`
	Version string  `json:"version"`
}

// Candidate is a possible link and what the reconstruction made of it.
type Candidate struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Weight is as in [Effect] for the selected network, and 0 if not selected.
	Weight float64 `json:"weight"`
	// Low and High are the 95% interval of Weight, given that the link exists. Only
	// links that the default method selected have one.
	Low  float64 `json:"low,omitempty"`
	High float64 `json:"high,omitempty"`
	// Score ranks the links from 0 to 1. From the default method it is the
	// probability that the link exists. From M0, M1 and M2 it is only the share of
	// the path's structures that hold the link.
	Score    float64 `json:"score"`
	Selected bool    `json:"selected"`
	// FullWeight is the weight in the fully connected network. At steady state
	// it is the coefficient of Modular Response Analysis.
	FullWeight float64 `json:"full_weight"`
	Required   bool    `json:"required,omitempty"`
	Forbidden  bool    `json:"forbidden,omitempty"`
	// Undecided says that the experiment cannot tell whether the link exists: its source never moves on its own, the readings under
	// its inhibitor were set aside, or the record is short. Score then says only which network is simplest, and does not rule the link out.
	Undecided bool `json:"undecided,omitempty"`
	// Gain is Q at s = 0, for a selected link of a network that has [Dynamics].
	Gain Estimate `json:"gain,omitzero"`
}

func (c Candidate) plain() words.Candidate {
	return words.Candidate{
		From: c.From, To: c.To, Weight: c.Weight, Low: c.Low, High: c.High, Score: c.Score, Selected: c.Selected, FullWeight: c.FullWeight,
		Required: c.Required, Forbidden: c.Forbidden, Undecided: c.Undecided, Gain: estimate.Interval(c.Gain),
	}
}

func newResult(o *reconstruct.Outcome, options Options, loading LoadOptions, warnings []string) *Result {
	r := &Result{
		Format: resultFormat, Method: options.Method, Rule: options.Rule, Nodes: slices.Clone(o.G.Nodes),
		Links:    list.Copy(make([]Candidate, len(o.Ranked))),
		Warnings: warnings, Support: o.Selection.Support, MinLinks: len(list.Distinct(options.Require)),
		Options: options.recorded(o.Expected), Version: Version(),
	}
	if o.Path != nil {
		r.Delta, r.Detours = o.Path.Delta, o.Path.Detours
	}
	for k, link := range o.Ranked {
		r.Links[k] = Candidate{From: r.Nodes[link.From], To: r.Nodes[link.To], Score: o.Scores[k], Undecided: o.IsUndecided(k)}
		if o.Path != nil {
			r.Links[k].FullWeight = o.FullWeights[k]
		}
		r.Links[k].Required, r.Links[k].Forbidden = k < r.MinLinks, k >= r.maxLinks()
	}
	r.Data = loading.newData(o.G)
	r.choose(newNetwork(o.Network))
	if o.Posterior != nil {
		r.Verdict = newVerdict(o)
		for k, link := range o.Posterior.Links[:o.Selection.Links] {
			r.Links[k].Low, r.Links[k].High = link.Low, link.High
		}
	}
	if o.G.Design != nil {
		r.Format = designFormat
		r.addTargets(o)
	}
	return r
}

func (r *Result) addTargets(o *reconstruct.Outcome) {
	for _, t := range o.Posterior.Targets {
		c := Candidate{From: o.G.Design.Perturbations[t.From].Name, To: r.Nodes[t.To], Score: t.Probability, Selected: t.Selected()}
		if c.Selected {
			c.Weight, c.Low, c.High = real(t.Weights[0]), t.Low, t.High
			r.Network.Inputs = append(r.Network.Inputs, Effect{From: c.From, To: c.To, Weight: c.Weight, Q: t.Weights})
		}
		r.Targets = append(r.Targets, c)
	}
}

// choose selects a network, which has one of the path's structures.
func (r *Result) choose(network *Network) {
	r.Network, r.Confidence = network, r.Support[len(network.Effects)-r.MinLinks]
	for k, rank := range r.ranks(len(network.Effects)) {
		r.Links[rank].Selected, r.Links[rank].Weight = true, network.Effects[k].Weight
	}
}

// complete adds to a result whose network is chosen.
func (r *Result) complete(ctx context.Context, threads int) error {
	err := r.addDynamics(ctx, threads)
	r.annotateNetwork()
	return err
}

// annotateNetwork gives the network what must show wherever it does, and JSON holds elsewhere.
func (r *Result) annotateNetwork() {
	r.Network.Warnings = list.Copy(r.Warnings)
	if r.Verdict == nil {
		return
	}
	for k, rank := range r.ranks(len(r.Network.Effects)) {
		r.Network.Effects[k].Probability = r.Links[rank].Score
	}
	for k, target := range list.Filter(r.Targets, func(c Candidate) bool { return c.Selected }) {
		if k < len(r.Network.Inputs) {
			r.Network.Inputs[k].Probability = target.Score
		}
	}
}

// ranks returns where in Links the path's structure with n links lies.
func (r *Result) ranks(n int) []int { return (&search.Path{Detours: r.Detours}).Indices(n) }

func (r *Result) link(rank int) Link { return Link{r.Links[rank].From, r.Links[rank].To} }

func (r *Result) maxLinks() int { return r.MinLinks + len(r.Support) - 1 }

// check sees that the parts fit together. It leaves the numbers in Data to the calls that use them.
func (r *Result) check() error {
	damaged := errDamaged("result", "Reconstruct")
	if r == nil || r.Network == nil || r.Data.g().CheckLayout() != nil || r.MinLinks < 0 ||
		len(r.Support) != len(r.Delta) && (r.Data.Design == nil || len(r.Delta) > 0) || r.Data.Design != nil && r.Verdict == nil ||
		r.maxLinks() > len(r.Links) ||
		len(r.Network.Effects) < r.MinLinks || len(r.Network.Effects) > r.maxLinks() ||
		len(r.Nodes) != len(r.Data.Nodes) || (r.Method == Auto) != (r.Verdict != nil) || r.Verdict != nil && !r.Verdict.suits(r.Data) {
		return damaged
	}
	for n, detour := range r.Detours {
		if len(detour) != n || slices.ContainsFunc(detour, func(k int) bool { return k < 0 || k >= r.maxLinks() }) {
			return damaged
		}
	}
	return nil
}

// At returns the result with the path's structure of so many links selected
// instead, and with that structure's least-squares Q and P in Network.
func (r *Result) At(links int) (*Result, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if links < r.MinLinks || links > r.maxLinks() {
		return nil, fmt.Errorf("the path has no structure with %d links; choose from %d to %d", links, r.MinLinks, r.maxLinks())
	}
	other := *r
	other.Links = slices.Clone(r.Links)
	if links == len(r.Network.Effects) {
		return &other, nil
	}
	if len(r.Delta) == 0 {
		return nil, fmt.Errorf("no other structure can be fitted: %w", words.NoPath(r.Data.g()))
	}
	network, err := r.Data.fit(r.Method == Auto, list.Map(r.ranks(links), r.link))
	if err != nil {
		return nil, err
	}
	for k := range other.Links {
		c := &other.Links[k]
		c.Selected, c.Weight, c.Low, c.High, c.Gain = false, 0, 0, 0, Estimate{}
	}
	other.choose(network)
	compute := func(ctx context.Context) (*Result, error) { return orNil(&other, other.complete(ctx, 0)) }
	return remember(context.Background(), compute, "At", &other)
}

// Step is one structure on the path: a row of the δ table.
type Step struct {
	// Structure lists the links. Steps share this memory, so copy it to change it.
	Structure []Link
	Delta     float64
	// D1 and D2 are the paper's d′ and d″: the share of δ that the last link
	// took away, and by how much that beats the next link's.
	D1, D2   float64
	Support  float64
	Selected bool
	// Removed lists what the structure with one more link has and this one lacks.
	// It is one link, unless M1 swapped others too.
	Removed []Link
}

// Steps returns the δ table as numbers, from the fewest links to the most.
func (r *Result) Steps() []Step {
	if r.check() != nil || len(r.Delta) == 0 {
		return nil
	}
	return newSteps(reconstruct.Steps(r.path(), r.link, 0, len(r.Delta)))
}

// RunnersUp returns up to count other structures that the rule gives some
// support, best first.
func (r *Result) RunnersUp(count int) []Step {
	if r.check() != nil || len(r.Delta) == 0 {
		return nil
	}
	return newSteps(reconstruct.RunnersUp(r.path(), r.link, count))
}

func newSteps(steps []reconstruct.Step[Link]) []Step {
	return list.Map(steps, func(step reconstruct.Step[Link]) Step { return Step(step) })
}

func (r *Result) path() reconstruct.Path {
	path := search.Path{MinLinks: r.MinLinks, Delta: r.Delta, Detours: r.Detours}
	return reconstruct.Path{Path: path, Support: r.Support, Selected: len(r.Network.Effects)}
}

// checked returns nil with the error.
func (r *Result) checked() (*words.Result, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	expected := 0
	if prior := r.Options.PriorNetwork; prior != nil {
		expected = len(prior.Links) + len(prior.Absent)
	}
	return &words.Result{
		Method: string(r.Method), Rule: string(r.Rule), G: r.Data.g(), Network: r.Network.plain(), Confidence: r.Confidence,
		Path: r.path(), Pairs: len(r.Links), Candidate: func(rank int) words.Candidate { return r.Links[rank].plain() },
		Verdict: r.Verdict.plain(r.Options.Noise), Targets: list.Map(r.Targets, Candidate.plain),
		Expected: expected, Dynamics: r.Network.Dynamics.plain(r.Network), Warnings: r.Warnings,
	}, nil
}

func (r *Result) warnings() []string {
	if r == nil {
		return nil
	}
	return r.Warnings
}

// Summary says, a sentence to a line, what was selected and how, and then the warnings.
func (r *Result) Summary() string {
	return summarise("result", r.checked, (*words.Result).Summary, r.warnings)
}

// Tables lays out the result. For M0, M1 and M2 that is Q, P, the δ table and the
// runners-up; for the default method, the links with their probabilities, and P.
func (r *Result) Tables() []Table { return tabulate(r.checked, (*words.Result).Tables, r.warnings) }

// LinkTable lays out the selected links and those that come nearest, with their
// scores, and from the default method their intervals.
func (r *Result) LinkTable() Table {
	result, err := r.checked()
	if err != nil {
		return Table{Title: "Links", Note: r.Summary()}
	}
	return newTable(result.LinkTable(), r.Warnings)
}

// TargetTable lays out the likeliest of Targets.
func (r *Result) TargetTable() Table {
	result, err := r.checked()
	if err != nil {
		return Table{Title: "Targets", Note: r.Summary()}
	}
	return newTable(result.TargetTable(), r.Warnings)
}

// DeltaTable lays out [Result.Steps]. Of a long path it shows the rows round
// the selected one.
func (r *Result) DeltaTable() Table {
	result, _ := r.checked()
	return newTable(result.DeltaTable(), r.warnings())
}

// RunnersUpTable lays out the best few of [Result.RunnersUp].
func (r *Result) RunnersUpTable() Table {
	result, _ := r.checked()
	return newTable(result.RunnersUpTable(), r.warnings())
}

// String returns how the data were read, the summary, the tables and the warnings.
func (r *Result) String() string {
	result, err := r.checked()
	if err != nil {
		return r.Summary()
	}
	return words.Paragraphs(words.Data(result.G)+"\n\n"+result.Summary(), result.Tables(), r.Warnings)
}

const release = "0.2.0"

// Version returns the toolkit's version, with the commit if the program was
// built in a clone of it. Results record this.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "github.com/dsfkit/dsf" {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return release + "+" + setting.Value[:min(len(setting.Value), 12)]
			}
		}
	}
	return release
}
