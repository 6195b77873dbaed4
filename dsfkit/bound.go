package dsfkit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/noise"
)

// Bound says how much noise of one pattern a system can bear. With responses
// G = (I + εΛ₀)G_t, M2's path holds the true structure for every ε below each of
// the four radii. Its JSON form is what "dsfkit bound --json" prints.
type Bound struct {
	// Format is the version of the JSON form.
	Format int `json:"format"`
	// Theorem is the paper's r. See [Condition] for all four.
	Theorem     Radius `json:"theorem"`
	Separation  Radius `json:"separation"`
	Certificate Radius `json:"certificate"`
	Greedy      Radius `json:"greedy"`
	Truth       *Truth `json:"truth"`
	// Direction is Λ₀ as it was used: in the order of the nodes, and divided by
	// Scale so that its largest entry has magnitude 1.
	Direction *Direction `json:"direction"`
	Scale     float64    `json:"scale"`
	// Worst is the condition that [WorstBound] chose the direction against, if it did.
	Worst Condition `json:"worst,omitempty"`
	// Levels traces the conditions from no noise to beyond the radii, for pictures.
	Levels   []NoiseLevel `json:"levels,omitempty"`
	Warnings []string     `json:"warnings"`
}

// NoiseBound evaluates the bound of the paper's Theorem 1, and three related
// radii, for a model and a direction of noise. If you do not know the
// direction, see [SurveyBounds] and [WorstBound].
func NoiseBound(model Model, direction *Direction) (*Bound, error) {
	return NoiseBoundWith(context.Background(), model, direction, BoundOptions{})
}

// NoiseBoundWith is [NoiseBound] with options. It stops when ctx is done.
func NoiseBoundWith(ctx context.Context, model Model, direction *Direction, options BoundOptions) (*Bound, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if options.Directions != 0 || len(options.Replicates) > 0 || options.Seed != 0 || len(options.At) > 0 {
		return nil, fmt.Errorf("%w: a seed, levels for chances, and numbers of directions or replicates are for random directions; a given direction has a matrix for each replicate, so leave them out", ErrOption)
	}
	truth, err := options.truthOf(model)
	if err != nil {
		return nil, err
	}
	entries, warnings, err := direction.alignedWith(truth.Data)
	if err != nil {
		return nil, err
	}
	bound, err := options.bound(ctx, truth, entries)
	if err != nil {
		return nil, err
	}
	bound.Direction.Files, bound.Warnings = slices.Clone(direction.Files), append(bound.Warnings, warnings...)
	return bound, nil
}

// boundSteps is the total that Progress is given for one direction.
const boundSteps = 100

func (o BoundOptions) bound(ctx context.Context, truth *Truth, direction noise.Direction) (*Bound, error) {
	b := &Bound{Format: boundFormat, Truth: truth, Scale: direction.Peak(), Warnings: truth.warnings()}
	direction = direction.Scaled()
	b.Direction = &Direction{Nodes: slices.Clone(truth.Data.Nodes), Matrices: mapMatrices(direction, plainMatrix)}
	chosen, omitted := o.choose(truth, exactNodes)
	for c, radius := range omitted {
		*b.radius(c) = radius
	}
	if chosen == nil {
		return b, ctx.Err()
	}
	model, err := truth.model()
	if err != nil {
		return nil, err
	}
	const scanShare = 0.8
	ray := model.Along(direction, o.Threads)
	radii, err := ray.Radii(ctx, chosen, o.fineScan(len(truth.Data.Nodes)), func(share float64) { o.Progress(int(boundSteps*scanShare*share), boundSteps) })
	if err != nil {
		return nil, truth.explain(err)
	}
	for c, found := range radii {
		*b.radius(conditions[c]) = truth.Data.radius(found)
	}
	grid := b.traceGrid(o.Max)
	for k, epsilon := range grid {
		level, err := trace(ctx, ray, chosen, epsilon)
		if err != nil {
			return nil, err
		}
		b.Levels = append(b.Levels, level)
		o.Progress(int(math.Round(boundSteps*(scanShare+(1-scanShare)*float64(k+1)/float64(len(grid))))), boundSteps)
	}
	return b, nil
}

func (b *Bound) radius(c Condition) *Radius {
	return []*Radius{&b.Theorem, &b.Separation, &b.Certificate, &b.Greedy}[c.index()]
}

func (b *Bound) check() error {
	if b == nil || b.Truth == nil || b.Truth.Data.check() != nil {
		return errors.New("the bound is empty or its parts do not fit together; get it again from NoiseBound")
	}
	_, _, err := b.Direction.alignedWith(b.Truth.Data)
	return err
}

// DataAt returns the responses (I + εΛ₀)G_t, to try a reconstruction on.
func (b *Bound) DataAt(epsilon float64) (*Data, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	if !isFinite(epsilon) || epsilon < 0 {
		return nil, fmt.Errorf("ε is %g; give a noise level of 0 or more", epsilon)
	}
	d := b.Truth.Data.clone()
	d.Responses = mapMatrices(b.Direction.entries().Apply(epsilon, b.Truth.matrices()), plainMatrix)
	d.Notes = append(d.Notes, fmt.Sprintf("Simulated, with noise ε = %s in one direction.", number(epsilon)))
	return d.completed()
}
