package dsfkit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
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

// NoiseLevel is the state of the conditions at one ε.
type NoiseLevel struct {
	Epsilon float64 `json:"epsilon"`
	// Margins holds the room that each condition has left, in δ², as a share of the
	// cost of the weakest true link. It is 1 without noise, and a condition holds
	// while it is above 0. Where G is singular there are none.
	Margins map[Condition]float64 `json:"margins,omitempty"`
	// These are δ by number of links, from the true number up: the least and the
	// greatest of an allowable structure, and the least of any other. Rival is one
	// shorter, since the full structure has none. They come with Theorem and Separation.
	Best  []float64 `json:"best,omitempty"`
	Worst []float64 `json:"worst,omitempty"`
	Rival []float64 `json:"rival,omitempty"`
}

// NoiseBound evaluates the bound of the paper's Theorem 1, and three related
// radii, for a model and a direction of noise. If you do not know the
// direction, see [GuaranteedBound] and [SurveyBounds].
func NoiseBound(model Model, direction *Direction) (*Bound, error) {
	return NoiseBoundWith(context.Background(), model, direction, BoundOptions{})
}

// NoiseBoundWith is [NoiseBound] with options. It stops when ctx is done.
func NoiseBoundWith(ctx context.Context, model Model, direction *Direction, options BoundOptions) (*Bound, error) {
	compute := func(ctx context.Context) (*Bound, error) { return noiseBound(ctx, model, direction, options) }
	return remember(ctx, compute, "NoiseBoundWith", model, direction, options)
}

func noiseBound(ctx context.Context, model Model, direction *Direction, options BoundOptions) (*Bound, error) {
	plain, err := options.plain()
	if options.Directions != 0 || len(options.Replicates) > 0 || options.Seed != 0 || len(options.At) > 0 {
		err = cmp.Or(err, option.Errorf("a seed, levels for chances, and numbers of directions or replicates are for random directions; "+
			"a given direction has a matrix for each replicate, so leave them out"))
	}
	truth, measured, err := options.truthOf(ctx, model, err)
	if err != nil {
		return nil, err
	}
	entries, warnings, err := direction.plain().AlignedWith(truth.Data.g())
	if err != nil {
		return nil, err
	}
	b, err := truth.newBound(bound.Along(ctx, measured, entries, plain))
	if err == nil {
		b.Direction.Files, b.Warnings = slices.Clone(direction.Files), append(b.Warnings, warnings...)
	}
	return b, err
}

// WorstBound searches for the direction that a model bears least, and returns
// the bound in it. The search is local, over real directions that are the same
// at all frequencies, so each radius is an upper bound on the worst case: a
// direction that it did not find may fail sooner.
func WorstBound(model Model) (*Bound, error) {
	return WorstBoundWith(context.Background(), model, BoundOptions{})
}

// WorstBoundWith is [WorstBound] with options. It works against the first of
// Theorem, Separation and Greedy that is evaluated, and stops when ctx is done.
func WorstBoundWith(ctx context.Context, model Model, options BoundOptions) (*Bound, error) {
	compute := func(ctx context.Context) (*Bound, error) { return worstBound(ctx, model, options) }
	return remember(ctx, compute, "WorstBoundWith", model, options)
}

func worstBound(ctx context.Context, model Model, options BoundOptions) (*Bound, error) {
	plain, err := options.plain()
	if len(plain.Replicates) > 1 || len(options.At) > 0 {
		err = cmp.Or(err, option.Errorf("the search for the worst direction takes one number of replicates and gives no chances; "+
			"those are for a survey"))
	}
	truth, measured, err := options.truthOf(ctx, model, err)
	if err != nil {
		return nil, err
	}
	return truth.newBound(bound.Worst(ctx, measured, plain))
}

func (t *Truth) newBound(found *bound.Bound, err error) (*Bound, error) {
	if err != nil {
		return nil, words.Explain(t.Data.g(), err)
	}
	b := &Bound{Format: boundFormat, Truth: t, Scale: found.Scale, Worst: Condition(found.Worst), Warnings: words.TruthWarnings(found.Truth)}
	b.Direction = &Direction{Nodes: found.Direction.Nodes, Matrices: newMatrices(found.Direction.Matrices)}
	for c, radius := range b.radii() {
		*radius = newRadius(found.Radii[c])
	}
	for _, l := range found.Levels {
		b.Levels = append(b.Levels, NoiseLevel{l.Epsilon, list.Rekey[Condition](l.Margins), l.Best, l.Worst, l.Rival})
	}
	return b, nil
}

// radii is indexed by bound.Condition.
func (b *Bound) radii() []*Radius {
	return []*Radius{&b.Theorem, &b.Separation, &b.Certificate, &b.Greedy}
}

func (b *Bound) checked() (*bound.Bound, error) {
	if b == nil || !b.Truth.isValid() {
		return nil, errDamaged("bound", "NoiseBound")
	}
	plain := &bound.Bound{Truth: b.Truth.plain(), Direction: b.Direction.plain(), Scale: b.Scale, Worst: string(b.Worst)}
	copy(plain.Radii[:], list.Map(b.radii(), (*Radius).plain))
	_, _, err := plain.Direction.AlignedWith(plain.Truth.G)
	return plain, err
}

// DataAt returns the responses (I + εΛ₀)G_t, to try a reconstruction on.
func (b *Bound) DataAt(epsilon float64) (*Data, error) {
	plain, err := b.checked()
	if err != nil {
		return nil, err
	}
	return b.Truth.Data.Options.dataOrError(plain.ResponsesAt(epsilon))
}

func (b *Bound) warnings() []string { return b.Warnings }

// Summary says, a sentence to a line, what the bound is, what limits it, and what it is about.
func (b *Bound) Summary() string { return summarise("bound", b.checked, words.Bound, b.warnings) }

// Tables lays out the radii, and then what binds each, the true links and the scan.
func (b *Bound) Tables() []Table { return tabulate(b.checked, words.BoundTables, b.warnings) }

// String returns the summary, the first table and the warnings.
func (b *Bound) String() string { return inBrief(b) }

// Outcome says what kind of answer a [Radius] is.
type Outcome string

// Only Found has a radius. The others have a reason.
const (
	Found     Outcome = "found"
	NoFailure Outcome = "no_failure" // up to the highest ε tried; it may fail beyond
	Infinite  Outcome = "infinite"   // no ε can make it fail
	Skipped   Outcome = "skipped"
)

// Radius is the first noise level at which a [Condition] fails.
type Radius struct {
	Outcome Outcome `json:"outcome"`
	// Reason says why there is no radius.
	Reason string `json:"reason,omitempty"`
	// Bracket holds the last ε at which the condition held and the first at which
	// it failed. With NoFailure both are the highest ε tried.
	Bracket [2]float64 `json:"bracket"`
	// Proved is the ε up to which the condition holds at every level, not only at those tried. Greedy
	// has none of its own: it holds wherever another condition does.
	Proved float64 `json:"proved,omitempty"`
	// Resolution is the widest gap between the levels tried below the radius. A
	// failure that passes again within less than that may have been missed.
	Resolution  float64 `json:"resolution"`
	Evaluations int     `json:"evaluations"`
	// Cause is set if the radius was found.
	Cause *Cause `json:"cause,omitempty"`
}

// Value returns the ε up to which the condition is known to hold: the radius if
// it was found, else the highest ε tried, +Inf if infinite, and 0 if skipped.
func (r Radius) Value() float64 {
	if r.Outcome == Infinite {
		return math.Inf(1)
	}
	return r.Bracket[0]
}

// Cause is what goes wrong at a radius.
type Cause struct {
	// Singular says that I + εΛ₀ loses rank there. No other field is then set.
	Singular bool `json:"singular,omitempty"`
	// Lost is the true link that goes first, and Displacing the false link that
	// takes its place.
	Lost       Link `json:"lost,omitzero"`
	Displacing Link `json:"displacing,omitzero"`
	// Allowable and Rival are the pair of structures that binds. They have equally
	// many links, and Rival lacks Lost. The certificate has no pair.
	Allowable []Link `json:"allowable,omitempty"`
	Rival     []Link `json:"rival,omitempty"`
	// Widened says that the pair's gap has doubled rather than closed. That ends
	// the theorem's guarantee, which is two-sided, though no link is in danger yet.
	Widened bool `json:"widened,omitempty"`
}

func newRadius(r bound.Radius) Radius {
	radius := Radius{Outcome(r.Outcome), r.Reason, r.Bracket, r.Proved, r.Resolution, r.Evaluations, nil}
	if c := r.Cause; c != nil {
		radius.Cause = &Cause{c.Singular, Link(c.Lost), Link(c.Displacing), newLinks(c.Allowable), newLinks(c.Rival), c.Widened}
	}
	return radius
}

func (r *Radius) plain() bound.Radius {
	plain := bound.Radius{Outcome: string(r.Outcome), Reason: r.Reason, Bracket: r.Bracket, Proved: r.Proved}
	plain.Resolution, plain.Evaluations = r.Resolution, r.Evaluations
	if c := r.Cause; c != nil {
		plain.Cause = &bound.Cause{
			Singular: c.Singular, Widened: c.Widened, Lost: experiment.Link(c.Lost), Displacing: experiment.Link(c.Displacing),
			Allowable: plainLinks(c.Allowable), Rival: plainLinks(c.Rival),
		}
	}
	return plain
}
