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
	method := searchPath
	if options.Method == Auto {
		method = averageNetworks
	}
	result, err := method(ctx, data, options, searchOptions)
	if err != nil {
		return nil, err
	}
	result.Format, result.Method, result.Rule, result.Nodes = resultFormat, options.Method, options.Rule, slices.Clone(data.Nodes)
	result.Options, result.Version, result.Warnings = options.recorded(), Version(), slices.Concat(data.Warnings, result.Warnings)
	return result, nil
}

// searchPath is M0, M1 or M2.
func searchPath(ctx context.Context, data *Data, options Options, searchOptions search.Options) (*Result, error) {
	in, err := prepare(ctx, data, options)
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
		Delta: path.Delta, Support: selection.Support, MinLinks: path.MinLinks, Detours: path.Detours, Data: in.data,
		Warnings: slices.Concat(in.warnings, in.dataWarnings(data), in.leastSquaresWarnings(), in.selectionWarnings(options.Rule, path, selection)),
	}
	if result.Links, err = in.candidates(path, searchOptions.Forbidden); err != nil {
		return nil, err
	}
	return result, result.choose(in.problem, selection.Links)
}

// input is data as they will be searched.
type input struct {
	data     *Data
	problem  *search.Problem
	warnings []string
}

// candidates lists every pair of nodes, most credible first.
func (in input) candidates(path *search.Path, forbidden []search.Link) ([]Candidate, error) {
	links, seen := slices.Clip(path.Order), map[search.Link]bool{}
	for _, link := range forbidden {
		if !seen[link] {
			links, seen[link] = append(links, link), true
		}
	}
	full, err := in.problem.Fit(links)
	if err != nil {
		return nil, in.data.explain(err)
	}
	candidates, shares := make([]Candidate, len(links)), path.Shares()
	for k, link := range links {
		candidates[k] = Candidate{From: in.data.Nodes[link.From], To: in.data.Nodes[link.To], FullWeight: real(full.Q[k][0]), Forbidden: k >= len(shares), Required: k < path.MinLinks}
		if k < len(shares) {
			candidates[k].Score = shares[k]
		}
	}
	return candidates, nil
}
