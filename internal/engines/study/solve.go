package study

import (
	"context"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// solveAny runs the product's own searches. Responses that they refuse count as unsolved.
func solveAny[T linalg.Scalar](ctx context.Context, responses [][][][]T, system Case[T], exhaustive bool) (outcome Outcome) {
	problem, err := search.NewProblem(responses, system.Weights)
	if err != nil {
		return 0
	}
	links := 0
	for _, linked := range slices.Concat(system.Structure...) {
		if linked {
			links++
		}
	}
	holdsTruth := func(path *search.Path, err error) (*search.Path, bool) {
		return path, err == nil && !slices.ContainsFunc(path.Structure(links), func(link search.Link) bool { return !system.Structure[link.To][link.From] })
	}
	alone := search.Options{Threads: 1}
	if path, ok := holdsTruth(problem.Greedy(ctx, alone)); ok {
		outcome |= OnPathM2 | SolvedM2.when(search.SelectByCurvature(path).Links == links)
	}
	if !exhaustive {
		return outcome
	}
	if path, ok := holdsTruth(problem.Exhaustive(ctx, alone)); ok {
		outcome |= OnPathM1 | SolvedM1.when(search.SelectByCurvature(path).Links == links) | SolvedM0.when(problem.SelectByAIC(path).Links == links)
	}
	return outcome
}

// solveByDefault reports whether the default method selects exactly the true links.
func solveByDefault[T linalg.Scalar](ctx context.Context, responses [][][][]T, system Case[T]) bool {
	posterior, err := sampler.Run(ctx, sampler.Problem{
		Nodes: len(system.Structure), Replicates: len(responses[0]), Frequencies: len(responses),
		Response: func(f, k, i, j int) complex128 {
			if x, isReal := any(responses[f][k][i][j]).(float64); isReal {
				return complex(x, 0)
			}
			return any(responses[f][k][i][j]).(complex128) //nolint:forcetypeassert // the only other Scalar
		},
	}, parallel.Options{Threads: 1})
	return err == nil && !slices.ContainsFunc(posterior.Links, func(link sampler.Link) bool { return link.Selected() != system.Structure[link.To][link.From] })
}

func (o Outcome) when(condition bool) Outcome {
	if condition {
		return o
	}
	return 0
}
