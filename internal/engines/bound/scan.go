package bound

import (
	"maps"
	"math"
	"slices"
)

// Scan steers the search for the first level at which a margin is not positive.
type Scan struct {
	// Max is the highest level tried.
	Max float64
	// Resolution caps each step of the scan, as a share of the level reached.
	Resolution float64
	// Precision is the width of the final bracket, as a share of the level.
	Precision float64
}

// Bracket is where a margin first ran out.
type Bracket struct {
	// The margin was positive at Holds and at every level tried below it. It was
	// not at Fails, which is 0 if it never ran out.
	Holds, Fails float64
	// Step is the widest gap between the levels tried up to Holds.
	Step        float64
	Evaluations int
}

type point struct{ level, margin float64 }

// scanner remembers every level that it tried.
type scanner struct {
	Scan
	margin func(level float64) float64
	tried  map[float64]float64
}

func (s *scanner) at(level float64) point {
	if _, known := s.tried[level]; !known {
		s.tried[level] = s.margin(level)
	}
	return point{level, s.tried[level]}
}

// first scans upward and bisects only inside the step that fails, since a
// margin can run out and later recover. It must be positive at 0. The levels in
// also are tried as well as the scan's own.
func (s Scan) first(margin func(level float64) float64, also []float64, progress func(share float64)) Bracket {
	sc := &scanner{s, margin, map[float64]float64{}}
	levels := sc.grid(also)
	var bracket Bracket
	before, last := sc.at(0), sc.at(0)
	for k, level := range levels {
		next := sc.at(level)
		if failing, found := sc.dip(before, last, next); found {
			bracket = sc.narrow(before.level, failing)
			break
		}
		if next.margin <= 0 {
			bracket = sc.narrow(last.level, level)
			break
		}
		before, last, bracket.Holds = last, next, level
		progress(float64(k) / float64(len(levels)))
	}
	previous := 0.0
	for _, level := range slices.Sorted(maps.Keys(sc.tried)) {
		if level <= bracket.Holds {
			bracket.Step, previous = max(bracket.Step, level-previous), level
		}
	}
	bracket.Evaluations = len(sc.tried)
	return bracket
}

// grid returns levels up to one that is known to fail, or to Max. They are
// evenly spaced while half the margin is left, and beyond that within each
// doubling. Powers of two let the grids of different margins share levels.
func (s *scanner) grid(also []float64) []float64 {
	half, calm := s.at(0).margin/2, 0x1p-10
	for calm > 0x1p-60 && (calm > s.Max || s.at(calm).margin < half) {
		calm /= 2
	}
	for 2*calm <= min(s.Max, 1) && s.at(2*calm).margin >= half {
		calm *= 2
	}
	end := calm
	for end < s.Max && s.at(end).margin > 0 {
		end *= 2
	}
	end = min(end, s.Max)

	levels, steps := append(slices.Clone(also), end), math.Ceil(1/s.Resolution)
	for low, high := 0.0, calm; low < end; low, high = high, 2*high {
		for k := 1.0; k <= steps; k++ {
			levels = append(levels, low+(high-low)*k/steps)
		}
	}
	slices.Sort(levels)
	return slices.DeleteFunc(slices.Compact(levels), func(level float64) bool { return level > end })
}

// dip looks for a failure between two levels with a lower margin between them,
// by golden-section search. It gives up once the bottom is clearly above 0.
func (s *scanner) dip(left, middle, right point) (failing float64, found bool) {
	const (
		golden = 0.3819660112501051
		safety = 8  // a V-shaped bottom lies within 1.6 times the rise to either side
		rounds = 20 // for a margin that jumps, whose rise never shrinks
	)
	if middle.margin >= left.margin || middle.margin > right.margin {
		return 0, false
	}
	for round := 0; round < rounds && right.level-left.level > s.Precision*right.level; round++ {
		if rise := max(left.margin, right.margin) - middle.margin; round >= 2 && middle.margin > safety*rise {
			break
		}
		if right.level-middle.level < middle.level-left.level {
			left, right = right, left
		}
		probe := s.at(middle.level + golden*(right.level-middle.level))
		if probe.margin <= 0 {
			return probe.level, true
		}
		if probe.margin < middle.margin {
			left, middle = middle, probe
		} else {
			right = probe
		}
		if right.level < left.level {
			left, right = right, left
		}
	}
	return 0, false
}

// narrow closes in on the first failure between a level that holds and one that
// fails. It scans in eighths before it bisects, in case there are several.
func (s *scanner) narrow(holds, fails float64) Bracket {
	step := (fails - holds) / 8
	for range 7 {
		if s.at(holds+step).margin <= 0 {
			fails = holds + step
			break
		}
		holds += step
	}
	for fails-holds > s.Precision*fails && fails > 0x1p-80 {
		if middle := (holds + fails) / 2; s.at(middle).margin > 0 {
			holds = middle
		} else {
			fails = middle
		}
	}
	return Bracket{Holds: holds, Fails: fails}
}
