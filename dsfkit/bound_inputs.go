package dsfkit

import (
	"cmp"
	"context"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// Condition is a condition under which M2's path is sure to hold the true
// structure. Its radius is the first noise level ε at which it fails. A
// structure is allowable if it holds every true link.
type Condition string

// The radii keep the order Theorem ≤ Separation ≤ Greedy, and Certificate ≤ Greedy.
const (
	// Theorem gives the paper's r. Between each allowable structure and each other
	// one of its size, noise must move the gap in δ² by less than the gap itself.
	Theorem Condition = "theorem"
	// Separation, the paper's Lemma 1, needs only that all those gaps stay positive.
	Separation Condition = "separation"
	// Certificate needs every true link to cost more to drop than all the false
	// links of any one node. It takes polynomial time.
	Certificate Condition = "certificate"
	// Greedy is that M2's path does hold the true structure. It is exact, and
	// takes polynomial time.
	Greedy Condition = "greedy"
)

// BoundOptions steer [GuaranteedBoundWith], [NoiseBoundWith], [SurveyBoundsWith] and [WorstBoundWith].
// The zero value works.
type BoundOptions struct {
	// Links is the true structure. By default it is read from the model.
	Links []Link
	// Tolerance is the largest |Q| that counts as no link. The default is 1e-6.
	Tolerance float64
	// Only limits the work to these conditions. Naming Theorem or Separation also
	// lifts the default limit on their cost, up to 20 nodes.
	Only []Condition
	// Max is the highest ε tried. The default is 10.
	Max float64
	// Resolution caps each step of the scan, as a share of the radius. The default
	// is 0.01 for one direction and up to 12 nodes, and otherwise 0.05.
	Resolution float64

	// Directions is the number of random directions: by default 200 in a survey,
	// and 24 as starts in the search for the worst.
	Directions int
	// Replicates is the number of replicates in a random direction, 3 by default.
	// A survey compares several numbers.
	Replicates []int
	// Seed picks the random directions.
	Seed uint64
	// At lists the levels of ε at which a survey gives the chance of staying
	// solvable. By default they are round levels across the radii.
	At []float64

	// Threads caps the cores used. It never changes the result.
	Threads int
	// Progress, if set, is called as the work goes on, one call at a time.
	Progress func(done, total int)
	// Job, if set, makes a survey keep checkpoints, or run on a cluster.
	Job *Job
}

// plain checks the options and fills in their defaults.
func (o BoundOptions) plain() (bound.Options, error) {
	only := list.Map(o.Only, func(c Condition) string { return string(c) })
	plain := bound.Options{Only: only, Max: cmp.Or(o.Max, 10), Resolution: o.Resolution, Directions: o.Directions, Seed: o.Seed, At: o.At}
	plain.Threads, plain.Progress = o.Threads, o.Progress
	if o.Progress == nil {
		plain.Progress = func(_, _ int) {}
	}
	if plain.Replicates = slices.Compact(slices.Sorted(slices.Values(o.Replicates))); plain.Replicates == nil {
		plain.Replicates = []int{3}
	}
	errs := []error{
		checkTolerance(o.Tolerance), option.Range("max", o.Max, 1e-12, 1e6), option.Range("resolution", o.Resolution, 1e-5, 0.5),
		option.Range("directions", o.Directions, 1, 1_000_000), option.Threads(o.Threads), option.Choices("a condition", only, bound.Names...),
	}
	for _, count := range list.Filter(o.Replicates, func(count int) bool { return count < 1 || count > 1000 }) {
		errs = append(errs, option.Errorf("a number of replicates is %d; give numbers from 1 to 1000", count))
	}
	for _, epsilon := range o.At {
		errs = append(errs, option.Range("a level to give the chance at", epsilon, 0, plain.Max))
	}
	return plain, cmp.Or(errs...)
}

func checkTolerance(tolerance float64) error { return option.Range("tolerance", tolerance, 1e-14, 1e6) }

// Truth is the noise-free system that a bound is about.
type Truth struct {
	// Data holds G_t.
	Data *Data `json:"data"`
	// Links is the true structure, weakest link first.
	Links []TrueLink `json:"links,omitempty"`
	// Tolerance is the largest |Q| that counted as no link, and Ignored the
	// largest that G_t has outside the structure.
	Tolerance float64 `json:"tolerance"`
	Ignored   float64 `json:"ignored"`
}

// TrueLink is a link of the true structure with its strength.
type TrueLink struct {
	Link
	// Gain is |Q|, at its peak over the frequencies.
	Gain float64 `json:"gain"`
	// Delta is δ of one noise-free replicate when this link alone is missing. It is
	// the signal that noise must overcome, and is less than the gain if the node
	// acted on has other strong links.
	Delta float64 `json:"delta"`
}

// truthOf reads the structure from a model, and checks the given one against it. It passes on an earlier error.
func (o BoundOptions) truthOf(ctx context.Context, model Model, earlier error) (*Truth, *bound.Truth, error) {
	if earlier != nil {
		return nil, nil, earlier
	}
	data, err := responsesOf(model)
	if err != nil {
		return nil, nil, err
	}
	t, err := bound.NewTruth(ctx, data.g(), plainLinks(o.Links), cmp.Or(o.Tolerance, bound.DefaultTolerance))
	if err != nil {
		return nil, nil, words.Explain(data.g(), err)
	}
	links := list.Map(t.Links, func(link bound.TrueLink) TrueLink { return TrueLink{Link(link.Link), link.Gain, link.Delta} })
	return &Truth{data, links, t.Tolerance, t.Ignored}, t, nil
}

func (t *Truth) plain() *bound.Truth {
	if t == nil {
		return nil
	}
	links := list.Map(t.Links, func(link TrueLink) bound.TrueLink {
		return bound.TrueLink{Link: experiment.Link(link.Link), Gain: link.Gain, Delta: link.Delta}
	})
	return &bound.Truth{G: t.Data.g(), Links: links, Tolerance: t.Tolerance, Ignored: t.Ignored}
}

func (t *Truth) isValid() bool { return t != nil && t.Data.g().Check() == nil }

// Direction is Λ₀, the pattern of the noise in G = (I + εΛ₀)G_t. Entry [i][j] is
// how much of node j's response leaks into the reading of node i. Get one from
// [NewDirection], [NewFrequencyDirection] or [LoadDirection].
type Direction struct {
	// Nodes names the rows and columns. If it is nil they are in the model's order.
	Nodes []string `json:"nodes,omitempty"`
	// Matrices is indexed [frequency][replicate]. A single frequency stands for all.
	Matrices [][]Matrix `json:"matrices"`
	Files    []string   `json:"files,omitempty"`
}

// NewDirection makes a direction from one matrix per replicate, the same at all frequencies.
func NewDirection(replicates ...[][]float64) (*Direction, error) {
	matrices := list.Map(replicates, func(rows [][]float64) Matrix { return Matrix{Re: numeric.Clone(rows)} })
	d := &Direction{Matrices: [][]Matrix{matrices}}
	return orNil(d, d.plain().Check())
}

// NewFrequencyDirection makes a direction from matrices indexed
// [frequency][replicate][i][j], at the frequencies of the model.
func NewFrequencyDirection(matrices [][][][]complex128) (*Direction, error) {
	d := &Direction{Matrices: newMatrices(list.MapRows(matrices, numeric.FromComplex))}
	return orNil(d, d.plain().Check())
}

// LoadDirection reads Λ₀ from tables, one per replicate, or from arrays of
// shape (p, p), (replicates, p, p) or (frequencies, replicates, p, p). A table
// that is labelled with the nodes' names may have them in any order.
func LoadDirection(files ...string) (*Direction, error) {
	read, err := newReader(LoadOptions{}).Direction(files)
	d := &Direction{read.Nodes, newMatrices(read.Matrices), slices.Clone(files)}
	return orNil(d, cmp.Or(LoadOptions{}.check(files), err, d.plain().Check()))
}

func (d *Direction) plain() *bound.Pattern {
	if d == nil {
		return nil
	}
	return &bound.Pattern{Nodes: d.Nodes, Matrices: plainMatrices(d.Matrices), Files: d.Files}
}
