package dsfkit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// problem checks the data and factorises them for package search.
func (d *Data) problem() (*search.Problem, error) { return d.problemWith(context.Background(), 0) }

func (d *Data) problemWith(ctx context.Context, threads int) (problem *search.Problem, err error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	if d.isComplex() {
		problem, err = search.NewProblemWith(ctx, d.complexResponses(), d.Weights, threads)
	} else {
		problem, err = search.NewProblemWith(ctx, d.realResponses(), d.Weights, threads)
	}
	return problem, d.explain(err)
}

// mapMatrices converts each entry of a list by frequency and replicate.
func mapMatrices[M, T any](matrices [][]M, convert func(M) T) [][]T {
	converted := make([][]T, len(matrices))
	for f, replicates := range matrices {
		for _, m := range replicates {
			converted[f] = append(converted[f], convert(m))
		}
	}
	return converted
}

// explain rewords an error of package search with the nodes' names.
func (d *Data) explain(err error) error {
	if rank, ok := errors.AsType[*search.RankError](err); ok {
		cause, remedy := d.describeDependence(rank.Dependence)
		return d.blame(fmt.Errorf("the responses are singular%s, so no network follows from them: %s; %s", d.atFrequency(rank.Frequency), cause, remedy))
	}
	if input, ok := errors.AsType[*search.InputError](err); ok {
		return d.blame(fmt.Errorf("perturbing %s shows no direct effect on %[1]s, so the strength of links into it is undefined; check which condition perturbs which node with %s, and if replicates push it in opposite directions use %s",
			d.Nodes[input.Node], phrase.Option("perturb", "Perturbs"), rescaleOption))
	}
	if size, ok := errors.AsType[*search.SizeError](err); ok {
		return d.blame(fmt.Errorf("the exhaustive methods M0 and M1 take at most %d nodes, or %d undecided links from each, and %s has %d; use M2, the greedy search, with %s",
			search.MaxExhaustiveNodes, search.MaxExhaustiveNodes-1, d.Nodes[size.Node], size.Undecided, phrase.Option("method m2", "Method: dsfkit.M2")))
	}
	return err
}

func (d *Data) describeDependence(dependence search.Dependence) (cause, remedy string) {
	names, alone := d.names(dependence.Nodes), len(dependence.Nodes) == 1
	switch {
	case alone && dependence.Rows:
		return names + " does not respond to any perturbation", "check its measurement, or leave the node out"
	case alone:
		return "perturbing " + names + " changed nothing", "repeat that experiment, or leave the node out"
	case dependence.Rows:
		return "the readouts of " + names + " move together, so that one follows from the rest",
			"look for a copied row or for values normalised to a fixed sum, or leave one of these nodes out"
	}
	return "the effects of perturbing " + names + " cannot be told apart",
		"look for a copied experiment, for levels read as responses or for nodes in very different units, or leave one of these nodes out"
}

// indices turns links between names into links between indices.
func (d *Data) indices(links []Link) ([]search.Link, error) {
	place := list.Places(d.Nodes)
	indexed := make([]search.Link, len(links))
	for k, link := range links {
		from, hasFrom := place[link.From]
		to, hasTo := place[link.To]
		if !hasFrom || !hasTo || from == to {
			return nil, d.blame(fmt.Errorf("the link %q → %q does not join two of the nodes; choose two of %s", link.From, link.To, phrase.List(d.Nodes)))
		}
		indexed[k] = search.Link{From: from, To: to}
	}
	return indexed, nil
}

// distinctIndices is indices for a structure, which holds no link twice.
func (d *Data) distinctIndices(links []Link) ([]search.Link, error) {
	seen := map[Link]bool{}
	for _, link := range links {
		if seen[link] {
			return nil, fmt.Errorf("the link %s is listed twice; list it once", link)
		}
		seen[link] = true
	}
	return d.indices(links)
}

// structure marks links in a table indexed [to][from].
func (d *Data) structure(links []Link) ([][]bool, error) {
	indexed, err := d.distinctIndices(links)
	marked := slices.Collect(slices.Chunk(make([]bool, len(d.Nodes)*len(d.Nodes)), len(d.Nodes)))
	for _, link := range indexed {
		marked[link.To][link.From] = true
	}
	return marked, err
}

// named is the inverse of indices.
func (d *Data) named(indexed []search.Link) []Link {
	links := slices.Grow([]Link(nil), len(indexed))
	for _, link := range indexed {
		links = append(links, d.name(link))
	}
	return links
}

func (d *Data) name(link search.Link) Link { return Link{d.Nodes[link.From], d.Nodes[link.To]} }
