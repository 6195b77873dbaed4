package bound

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Condition is one of the four conditions that each define a radius.
type Condition int

// Theorem implies Separation, and Separation and Certificate each imply Greedy.
const (
	Theorem Condition = iota
	Separation
	Certificate
	Greedy
)

// Names is indexed by Condition.
var Names = []string{"theorem", "separation", "certificate", "greedy"}

func (c Condition) String() string { return Names[c] }

// exponential reports whether a condition takes p·2^p steps to evaluate.
func (c Condition) exponential() bool { return c <= Separation }

func (c Condition) implies(other Condition) bool {
	return c != other && (other == Greedy || c == Theorem && other == Separation)
}

// Options have been checked, and have Max and Progress filled in; see dsfkit.BoundOptions.
type Options struct {
	Only            []string
	Max, Resolution float64
	Directions      int
	Replicates      []int // ascending, and at least one
	Seed            uint64
	At              []float64
	parallel.Options
}

// By default Theorem and Separation come only while 2^nodes × frequencies is at
// most 2 to these powers, which keeps a call to a minute or two.
const (
	exactNodes        = search.MaxPairsNodes
	exactNodesSampled = 12
)

// choose returns the conditions to evaluate, and radii that say why the others are not.
func (o Options) choose(truth *Truth, affordable int) (chosen []Condition, radii [Greedy + 1]Radius) {
	nodes, frequencies := len(truth.G.Nodes), len(truth.G.Matrices)
	for c := range Greedy + 1 {
		outcome, reason := Skipped, ""
		switch asked := slices.Contains(o.Only, c.String()); {
		case len(o.Only) > 0 && !asked:
			reason = "not asked for"
		case truth.whyInfinite() != "":
			outcome, reason = Infinite, truth.whyInfinite()
		case c.exponential() && nodes > search.MaxPairsNodes:
			reason = fmt.Sprintf("left out: its cost doubles with each node, and the limit is %d nodes", search.MaxPairsNodes)
		case c.exponential() && !asked && frequencies<<nodes > 1<<affordable:
			reason = fmt.Sprintf("left out: 2^nodes × frequencies is over 2^%d, which takes long; %s computes it anyway",
				affordable, phrase.Option("only "+c.String(), "Only"))
		default:
			chosen = append(chosen, c)
		}
		radii[c] = Radius{Outcome: outcome, Reason: reason}
	}
	return chosen, radii
}

// sampling says which random directions to draw.
type sampling struct {
	seed              uint64
	count, replicates int
	ranks             []int
}

// sampling orders the draws by name, so that reordering the nodes changes nothing.
func (o Options) sampling(nodes []string, count, replicates int) sampling {
	return sampling{o.Seed, count, replicates, list.Find(nodes, slices.Sorted(slices.Values(nodes)))}
}

func (o Options) fineScan(nodes int) Scan {
	scan := o.quickScan()
	scan.Precision = 1e-9
	if nodes <= exactNodesSampled {
		scan.Resolution = cmp.Or(o.Resolution, 0.01)
	}
	return scan
}

func (o Options) quickScan() Scan {
	return Scan{Max: o.Max, Resolution: cmp.Or(o.Resolution, 0.05), Precision: 1e-4}
}
