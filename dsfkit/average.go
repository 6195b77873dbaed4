package dsfkit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// feedbackShares lists the shares of feedback noise that each kind allows.
var feedbackShares = map[NoiseKind][]float64{
	AdditiveNoise: {0}, FeedbackNoise: {1}, MixedNoise: {0.25, 0.5, 0.75},
}

// averageNetworks is the default method. Its path adds links by falling probability.
func averageNetworks(ctx context.Context, data *Data, options Options, known search.Options) (*Result, error) {
	in, err := prepare(ctx, data, options)
	if err != nil {
		return nil, err
	}
	posterior, err := sampler.Run(ctx, in.data.forInference(options, known), parallel.Options{Threads: options.Threads, Progress: options.Progress})
	if errors.Is(err, sampler.ErrOverflow) {
		err = data.blame(fmt.Errorf("%w; use %s if the perturbations differ in strength, or else %s", err, rescaleOption, phrase.Option("method m2", "Method: dsfkit.M2")))
	}
	if err != nil {
		return nil, err
	}
	if posterior.Strengths != nil {
		in.data.equalise(posterior.Strengths)
		if in.problem, err = in.data.problemWith(ctx, options.Threads); err != nil {
			return nil, err
		}
	}
	order := make([]search.Link, 0, len(posterior.Links))
	for _, link := range posterior.Links {
		order = append(order, search.Link{From: link.From, To: link.To})
	}
	known.Progress = nil
	path, err := in.problem.Along(ctx, order, known)
	if err != nil {
		return nil, err
	}
	result := &Result{Delta: path.Delta, MinLinks: path.MinLinks, Data: in.data, Warnings: in.dataWarnings(data)}
	if result.Links, err = in.candidates(path, order[len(path.Order):]); err != nil {
		return nil, err
	}
	result.takePosterior(posterior)
	result.Verdict = newVerdict(posterior, in.data)
	return result, result.sharpen(in.problem)
}

// sharpen solves for Q and P if the selected links fit all but exactly, since the
// error of a mean over random draws would then exceed that of the data.
func (r *Result) sharpen(problem *search.Problem) error {
	const exact = 1e-3 // of δ with the fewest links
	if r.Network.Delta > exact*r.Delta[0] {
		return nil
	}
	drawn := slices.Clone(r.Links[:len(r.Network.Effects)])
	err := r.choose(problem, len(drawn))
	for k, c := range drawn {
		r.Links[k].Low, r.Links[k].High = min(c.Low, r.Links[k].Weight), max(c.High, r.Links[k].Weight)
	}
	return err
}

func (d *Data) forInference(options Options, known search.Options) sampler.Problem {
	missing, statuses := map[Cell]bool{}, map[[2]int]sampler.Status{}
	for _, cell := range d.Missing {
		missing[cell] = true
	}
	for status, links := range map[sampler.Status][]search.Link{sampler.Required: known.Required, sampler.Forbidden: known.Forbidden} {
		for _, link := range links {
			statuses[[2]int{link.From, link.To}] = status
		}
	}
	return sampler.Problem{
		Nodes: len(d.Nodes), Replicates: d.replicates(), Frequencies: len(d.Responses), Known: statuses,
		SharedControl: (d.Control != nil || d.Damping > 0) && !d.Rescaled,
		Feedback:      feedbackShares[options.Noise], Overlapping: d.Damping > 0, Linear: options.Linear, Seed: options.Seed,
		Response: func(f, k, i, j int) complex128 {
			if len(missing) > 0 && missing[Cell{k, i, j}] {
				return cmplx.NaN()
			}
			return d.Responses[f][k].at(i, j)
		},
	}
}

// equalise brings each experiment to the strength of its first replicate, so that
// δ measures the network's misfit and not the doses.
func (d *Data) equalise(strengths [][][]float64) {
	const weakest = 0.05 // dividing a failed perturbation by its strength would only inflate noise
	for f, replicates := range d.Responses {
		for k, m := range replicates {
			for j, strength := range strengths[f][k] {
				for i := 0; i < len(d.Nodes) && strength != 0; i++ {
					m.set(i, j, m.at(i, j)/complex(math.Copysign(max(math.Abs(strength), weakest), strength), 0))
				}
			}
		}
	}
	d.Notes = append(d.Notes, "The replicates differ in strength or sign, so each experiment was brought to the strength of its first replicate.")
}

// takePosterior scores and selects the links, which are in the posterior's order.
func (r *Result) takePosterior(posterior *sampler.Posterior) {
	d := r.Data
	r.Network = &Network{Nodes: slices.Clone(d.Nodes), Omega: slices.Clone(d.Omega), Damping: d.Damping}
	for k, link := range posterior.Links {
		c := &r.Links[k]
		if c.Score, c.Selected = link.Probability, link.Selected(); c.Selected {
			c.Weight, c.Low, c.High = real(link.Weights[0]), link.Low, link.High
			r.Network.Effects = append(r.Network.Effects, Effect{c.From, c.To, c.Weight, link.Weights})
		}
	}
	for _, direct := range posterior.Direct {
		r.Network.P = append(r.Network.P, direct)
	}
	r.Support = chancesOfBeingExact(r.Links[r.MinLinks:r.maxLinks()])
	position := len(r.Network.Effects) - r.MinLinks
	r.Network.Delta, r.Confidence = r.Delta[position], r.Support[position]
}

// chancesOfBeingExact returns, for each n, the chance that the first n links exist and no others.
func chancesOfBeingExact(links []Candidate) []float64 {
	chances, present, absent := make([]float64, len(links)+1), 1.0, 1.0
	for n := range chances {
		if chances[n] = present; n < len(links) {
			present *= links[n].Score
		}
	}
	for n, link := range slices.Backward(links) {
		absent *= 1 - link.Score
		chances[n] *= absent
	}
	return chances
}
