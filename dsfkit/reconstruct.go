package dsfkit

import (
	"context"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
)

// Reconstruct finds the network behind the data, by the default method.
func Reconstruct(data *Data) (*Result, error) {
	return ReconstructWith(context.Background(), data, Options{})
}

// ReconstructWith is [Reconstruct] with options. It stops when ctx is done.
func ReconstructWith(ctx context.Context, data *Data, options Options) (*Result, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	searchOptions, err := options.forSearch(data)
	if err != nil {
		return nil, err
	}
	in, err := prepare(data, options)
	if err != nil {
		return nil, err
	}
	run := in.problem.Greedy
	if options.Method.isExhaustive() {
		run = in.problem.Exhaustive
	}
	path, err := run(ctx, searchOptions)
	if err != nil {
		return nil, err
	}
	selection := options.Rule.apply(in.problem, path)
	result := &Result{
		Format: resultFormat, Method: options.Method, Rule: options.Rule, Nodes: slices.Clone(data.Nodes),
		Delta: path.Delta, Support: selection.Support, MinLinks: path.MinLinks, Detours: path.Detours, Data: in.data, Options: options.recorded(), Version: Version(),
		Warnings: slices.Concat(data.Warnings, in.warnings, in.dataWarnings(data), in.selectionWarnings(options.Rule, path, selection)),
	}
	if result.Links, err = in.candidates(path, searchOptions.Forbidden); err != nil {
		return nil, err
	}
	if err := result.choose(in.problem, selection.Links); err != nil {
		return nil, err
	}
	return result, nil
}

// input is data as they will be searched.
type input struct {
	data     *Data
	problem  *search.Problem
	warnings []string
}

// candidates lists every pair of nodes, most credible first.
func (in input) candidates(path *search.Path, forbidden []search.Link) ([]Candidate, error) {
	links, seen := slices.Clone(path.Order), map[search.Link]bool{}
	for _, link := range forbidden {
		if !seen[link] {
			links, seen[link] = append(links, link), true
		}
	}
	full, err := in.data.network(in.problem, links)
	if err != nil {
		return nil, err
	}
	candidates, shares := make([]Candidate, len(links)), path.Shares()
	for k, effect := range full.Effects {
		candidates[k] = Candidate{From: effect.From, To: effect.To, FullWeight: effect.Weight, Forbidden: k >= len(shares), Required: k < path.MinLinks}
		if k < len(shares) {
			candidates[k].Score = shares[k]
		}
	}
	return candidates, nil
}
