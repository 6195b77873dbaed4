package dsfkit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/pilot"
	"github.com/dsfkit/dsf/internal/engines/plan"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// PlanOptions steer [PlanExperimentWith]. With the zero value, a [Result] gets the replicates that
// it needs at its own noise, and any other model the noise that three replicates bear.
type PlanOptions struct {
	// Chance is the chance of success to aim at, 0.9 by default.
	Chance float64
	// Give Noise to find the replicates, Replicates to find the noise, or both to find the chance. For a Result, Noise
	// is a multiple of its own. Otherwise it is a standard deviation, as Feedback or Additive is in a [Noise].
	Replicates int
	Noise      float64
	// Additive is for measurement error in place of feedback noise. A Result knows its kind.
	Additive bool
	// Reconstruct is how the data will be analysed. By default that is as the Result was, or else by the default method.
	Reconstruct Options
	// Tolerance is the largest |Q| that counts as no link. The default is 1e-6.
	Tolerance float64
	// Trials is the number of experiments simulated at the size that is chosen. By default
	// it is 6/(1 − Chance) and at least 60, and ten times that for M0, M1 and M2.
	Trials int
	Seed   uint64
	// Threads caps the cores used. It never changes the result.
	Threads int
	// Progress, if set, is called as the work goes on, one call at a time.
	Progress func(done, total int)
}

// Plan says how large or how precise an experiment must be for a method to select the right links.
// Its JSON form is what "dsfkit plan --json" prints.
type Plan struct {
	// Format is the version of the JSON form.
	Format int `json:"format"`
	// Replicates and Noise are the answer, and Chance how often that gives the whole network and
	// no false link. If no size reaches the Aim, Reached is false and they are of the best one tried.
	Replicates int      `json:"replicates"`
	Noise      float64  `json:"noise"`
	Chance     Estimate `json:"chance"`
	Aim        float64  `json:"aim"`
	Reached    bool     `json:"reached"`
	// Finds is what was sought: "replicates", "noise" or "chance".
	Finds  string `json:"finds"`
	Method Method `json:"method"`
	// Pilot is the number of replicates in the Result that was planned from, or 0. Noise is then a multiple of its
	// noise, and SharedNoise the error that its replicates share, over each one's own. Otherwise NoiseKind is set.
	Pilot       int       `json:"pilot,omitempty"`
	SharedNoise float64   `json:"shared_noise,omitempty"`
	NoiseKind   NoiseKind `json:"noise_kind,omitempty"`
	// Links is the network to find, hardest link first.
	Links []PlannedLink `json:"links"`
	// Repeats ranks the experiments by how much more of each would help.
	Repeats []PlannedRepeat `json:"repeats,omitempty"`
	// Steps holds every size that was tried, hardest first.
	Steps    []PlanStep `json:"steps"`
	Seed     uint64     `json:"seed"`
	Warnings []string   `json:"warnings"`
}

// PlannedLink is a link with the first size tried that finds it as often as the plan aims at. That is 0 if none does.
type PlannedLink struct {
	Link
	Replicates int     `json:"replicates"`
	Noise      float64 `json:"noise"`
	// Chance is that of finding it at the plan's own size.
	Chance Estimate `json:"chance"`
}

// PlannedRepeat is an experiment, as [Data.Columns] names it, with its share of the information on the links that are hard to find.
type PlannedRepeat struct {
	Experiment string  `json:"experiment"`
	Share      float64 `json:"share"`
}

// PlanStep is how the simulated experiments of one size fared.
type PlanStep struct {
	Replicates int     `json:"replicates"`
	Noise      float64 `json:"noise"`
	Trials     int     `json:"trials"`
	// Selected is the share in which the method selected exactly the network. OnPath is that in which M2's path merely
	// held it, which is what the noise bounds are about. It is nil for a design without G.
	Selected Estimate  `json:"selected"`
	OnPath   *Estimate `json:"on_path,omitempty"`
	// MissedLinks and FalseLinks are the mean numbers of each.
	MissedLinks float64 `json:"missed_links"`
	FalseLinks  float64 `json:"false_links"`
}

// PlanExperiment says how many replicates, or how little noise, give a 90% chance of finding each link of a model, and the
// whole network. It simulates experiments and reconstructs each. For a [Result] they are like its own, with weights drawn
// from their errors.
func PlanExperiment(model Model) (*Plan, error) {
	return PlanExperimentWith(context.Background(), model, PlanOptions{})
}

// PlanExperimentWith is [PlanExperiment] with options. It stops when ctx is done.
func PlanExperimentWith(ctx context.Context, model Model, options PlanOptions) (*Plan, error) {
	compute := func(ctx context.Context) (*Plan, error) { return planExperiment(ctx, model, options) }
	return remember(ctx, compute, "PlanExperimentWith", model, options)
}

func planExperiment(ctx context.Context, model Model, options PlanOptions) (*Plan, error) {
	result, isPilot := model.(*Result)
	if isPilot && result != nil && reflect.DeepEqual(options.Reconstruct, Options{}) {
		options.Reconstruct = result.Options
	}
	plain, err := options.plain(isPilot)
	if err != nil {
		return nil, err
	}
	p := &Plan{Format: planFormat, Aim: plain.Chance, Finds: plain.Finds(), Method: Method(plain.Method.Method), Seed: options.Seed}
	var subject plan.Subject
	if isPilot {
		subject, err = p.fromPilot(result)
	} else {
		subject, err = p.fromSystem(ctx, model, options, plain.Replicates)
	}
	if err != nil {
		return nil, err
	}
	found, err := plan.Run(ctx, subject, plain)
	if err != nil {
		return nil, err
	}
	p.fill(found)
	return p, nil
}

func (o PlanOptions) plain(isPilot bool) (plan.Options, error) {
	method, err := o.Reconstruct.withDefaults()
	err = cmp.Or(option.Range("the chance", o.Chance, 0.5, 0.999), option.Range("replicates", o.Replicates, 1, 1000),
		option.Range("the noise", o.Noise, 1e-9, 1e3), option.Range("trials", o.Trials, 10, 1_000_000),
		option.Threads(o.Threads), checkTolerance(o.Tolerance), err)
	if isPilot && (o.Additive || o.Tolerance != 0) {
		err = cmp.Or(err, option.Errorf("a result has its own links and kind of noise; leave out %s and %s",
			phrase.Option("additive", "Additive"), phrase.Option("tolerance", "Tolerance")))
	}
	plain := plan.Options{Chance: cmp.Or(o.Chance, 0.9), Replicates: o.Replicates, Noise: o.Noise, Seed: o.Seed, Method: method.plain()}
	if o.Replicates == 0 && isPilot {
		plain.Noise = cmp.Or(o.Noise, 1)
	} else if o.Noise == 0 {
		plain.Replicates = cmp.Or(o.Replicates, 3)
	}
	if plain.Trials = max(int(math.Round(6/(1-plain.Chance))), 60); method.Method != Auto {
		plain.Trials *= 10
	}
	plain.Trials, plain.Threads, plain.Progress = cmp.Or(o.Trials, plain.Trials), o.Threads, o.Progress
	return plain, err
}

func (p *Plan) fromPilot(result *Result) (plan.Subject, error) {
	source, warnings, err := result.pilot()
	switch {
	case errors.Is(err, pilot.ErrNoiseUnknown):
		return plan.Subject{}, result.Data.g().Errorf("%w; give a pilot with replicates, or one that the default method reconstructed, "+
			"or give a system and its noise", err)
	case err != nil && result.check() == nil:
		return plan.Subject{}, words.Explain(result.Data.g(), err)
	case err != nil:
		return plan.Subject{}, err
	}
	p.Pilot, p.SharedNoise, p.Warnings = source.Data.Replicates(), source.Noise.Shared, warnings
	return plan.Subject{Source: source, Links: source.Network.Links, Guess: 1, Replicates: p.Pilot}, nil
}

func (p *Plan) fromSystem(ctx context.Context, model Model, o PlanOptions, replicates int) (plan.Subject, error) {
	_, truth, err := BoundOptions{Tolerance: o.Tolerance}.truthOf(ctx, model, nil)
	if err != nil {
		return plan.Subject{}, err
	}
	if p.Warnings, p.NoiseKind = words.TruthWarnings(truth), FeedbackNoise; o.Additive {
		p.NoiseKind = AdditiveNoise
	}
	return plan.NewSystem(truth, o.Additive, replicates), nil
}

func (p *Plan) fill(found *plan.Plan) {
	share := func(hits, trials int) Estimate { return Estimate(estimate.NewInterval(estimate.Share(hits, trials))) }
	for _, s := range found.Steps {
		step := PlanStep{Replicates: s.Replicates, Noise: s.Noise, Trials: s.Trials, Selected: share(s.Exact, s.Trials)}
		step.MissedLinks, step.FalseLinks = s.MeanMissed(), float64(s.FalseLinks)/float64(s.Trials)
		if s.Paths > 0 {
			step.OnPath = new(share(s.OnPath, s.Paths))
		}
		p.Steps = append(p.Steps, step)
	}
	chosen := found.Steps[found.Chosen]
	p.Replicates, p.Noise, p.Chance, p.Reached = chosen.Replicates, chosen.Noise, p.Steps[found.Chosen].Selected, found.Reached
	for _, link := range found.Links {
		p.Links = append(p.Links, PlannedLink{Link(link.Link), link.Replicates, link.Noise, share(link.Found, chosen.Trials)})
	}
	p.Repeats = list.Map(found.Repeats, func(r plan.Repeat) PlannedRepeat { return PlannedRepeat(r) })
}

func (p *Plan) checked() (*words.Plan, error) {
	chosen := -1
	if p != nil {
		chosen = slices.IndexFunc(p.Steps, func(s PlanStep) bool { return s.Replicates == p.Replicates && s.Noise == p.Noise })
	}
	if chosen < 0 || len(p.Links) == 0 || !slices.Contains([]string{plan.FindsReplicates, plan.FindsNoise, plan.FindsChance}, p.Finds) {
		return nil, errDamaged("plan", "PlanExperiment")
	}
	plain := &words.Plan{
		Chosen: chosen, Aim: p.Aim, Reached: p.Reached, Finds: p.Finds, Method: string(p.Method), Pilot: p.Pilot, SharedNoise: p.SharedNoise,
		NoiseKind: string(p.NoiseKind), Seed: p.Seed, Repeats: list.Map(p.Repeats, func(r PlannedRepeat) plan.Repeat { return plan.Repeat(r) }),
	}
	for _, s := range p.Steps {
		plain.Steps = append(plain.Steps, words.PlanStep{
			Size: plan.Size{Replicates: s.Replicates, Noise: s.Noise}, Trials: s.Trials, Selected: estimate.Interval(s.Selected),
			OnPath: (*estimate.Interval)(s.OnPath), MissedLinks: s.MissedLinks, FalseLinks: s.FalseLinks,
		})
	}
	for _, l := range p.Links {
		size := plan.Size{Replicates: l.Replicates, Noise: l.Noise}
		plain.Links = append(plain.Links, words.PlannedLink{Link: experiment.Link(l.Link), Size: size, Chance: estimate.Interval(l.Chance)})
	}
	return plain, nil
}

func (p *Plan) warnings() []string { return p.Warnings }

// Summary says, a sentence to a line, what the experiment needs, what makes it hard, and what to repeat first.
func (p *Plan) Summary() string {
	return summarise("plan", p.checked, (*words.Plan).Summary, p.warnings)
}

// Tables lays out the hardest links, and then the sizes that were tried, the experiments to repeat and all links.
func (p *Plan) Tables() []Table { return tabulate(p.checked, (*words.Plan).Tables, p.warnings) }

// String returns the summary, the first table and the warnings.
func (p *Plan) String() string { return inBrief(p) }
