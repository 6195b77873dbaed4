package dsfkit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/noise"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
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

// conditions is indexed by noise.Condition.
var conditions = []Condition{Theorem, Separation, Certificate, Greedy}

func (c Condition) index() noise.Condition { return noise.Condition(slices.Index(conditions, c)) }

// BoundOptions steer [NoiseBoundWith], [SurveyBoundsWith] and [WorstBoundWith].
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
}

func (o BoundOptions) withDefaults() (BoundOptions, error) {
	errs := []error{
		checkRange("tolerance", o.Tolerance, 1e-14, 1e6), checkRange("max", o.Max, 1e-12, 1e6), checkRange("resolution", o.Resolution, 1e-5, 0.5),
		checkCount("directions", o.Directions, 1_000_000), checkThreads(o.Threads),
	}
	for _, c := range o.Only {
		errs = append(errs, checkChoice("a condition", cmp.Or(c, "(empty)"), conditions...))
	}
	for _, count := range o.Replicates {
		if count < 1 || count > 1000 {
			errs = append(errs, fmt.Errorf("%w: a number of replicates is %d; give numbers from 1 to 1000", ErrOption, count))
		}
	}
	for _, epsilon := range o.At {
		errs = append(errs, checkRange("a level to give the chance at", epsilon, 0, cmp.Or(o.Max, 10)))
	}
	if o.Progress == nil {
		o.Progress = func(_, _ int) {}
	}
	o.Tolerance, o.Max = cmp.Or(o.Tolerance, defaultTolerance), cmp.Or(o.Max, 10)
	return o, cmp.Or(errs...)
}

// By default Theorem and Separation come only while 2^nodes × frequencies is at
// most 2 to these powers, which keeps a call to a minute or two.
const (
	exactNodes        = search.MaxPairsNodes
	exactNodesSampled = 12
)

// choose returns the conditions to evaluate, and for the others why not.
func (o BoundOptions) choose(truth *Truth, affordable int) (chosen []noise.Condition, omitted map[Condition]Radius) {
	nodes, frequencies := len(truth.Data.Nodes), len(truth.Data.Responses)
	omitted = map[Condition]Radius{}
	for _, c := range conditions {
		asked, exponential := slices.Contains(o.Only, c), c.index().Exponential()
		skip := func(format string, args ...any) {
			omitted[c] = Radius{Outcome: Skipped, Reason: fmt.Sprintf(format, args...)}
		}
		switch {
		case len(o.Only) > 0 && !asked:
			skip("not asked for")
		case len(truth.Links) == 0:
			omitted[c] = Radius{Outcome: Infinite, Reason: "infinite: there is no true link to lose"}
		case len(truth.Links) == nodes*(nodes-1):
			omitted[c] = Radius{Outcome: Infinite, Reason: "infinite: every possible link is true, so there is no false one to prefer"}
		case exponential && nodes > search.MaxPairsNodes:
			skip("left out: its cost doubles with each node, and the limit is %d nodes", search.MaxPairsNodes)
		case exponential && !asked && frequencies<<nodes > 1<<affordable:
			skip("left out: 2^nodes × frequencies is over 2^%d, which takes long; %s computes it anyway", affordable, phrase.Option("only "+string(c), "Only"))
		default:
			chosen = append(chosen, c.index())
		}
	}
	return chosen, omitted
}

// sampling orders the draws by name, so that reordering the nodes changes nothing.
func (o BoundOptions) sampling(nodes []string, count, replicates int) noise.Sampling {
	sampling, place := noise.Sampling{Seed: o.Seed, Count: count, Replicates: replicates}, list.Places(slices.Sorted(slices.Values(nodes)))
	for _, name := range nodes {
		sampling.Ranks = append(sampling.Ranks, place[name])
	}
	return sampling
}

func (o BoundOptions) replicateCounts() []int {
	if len(o.Replicates) == 0 {
		return []int{3}
	}
	return slices.Compact(slices.Sorted(slices.Values(o.Replicates)))
}

func (o BoundOptions) fineScan(nodes int) noise.Scan {
	scan := o.quickScan()
	if scan.Precision = 1e-9; nodes <= exactNodesSampled {
		scan.Resolution = cmp.Or(o.Resolution, 0.01)
	}
	return scan
}

func (o BoundOptions) quickScan() noise.Scan {
	return noise.Scan{Max: o.Max, Resolution: cmp.Or(o.Resolution, 0.05), Precision: 1e-4}
}
