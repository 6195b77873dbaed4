package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Cell is a place in the responses, at all frequencies, counted from 0.
type Cell struct {
	Replicate int `json:"replicate"`
	Node      int `json:"node"`
	Input     int `json:"input"`
}

// filled is completed for responses that have NaN where nothing was measured.
// It lists those cells in Missing and gives each what the other replicates
// predict, which leaves the mean as it is and adds no scatter.
func (d *Data) filled() (*Data, error) {
	if len(d.Responses) == 0 || len(d.Responses[0]) == 0 {
		return d.completed()
	}
	if d.Nodes == nil {
		d.Nodes = experiment.DefaultNames(len(d.Responses[0][0].Re))
	}
	if !d.hasGaps() {
		return d.completed()
	}
	var lost []string
	for j := range d.Nodes {
		absent := d.absentIn(j)
		for i, name := range d.Nodes {
			if !slices.ContainsFunc(absent, func(nodes []bool) bool { return !nodes[i] }) {
				lost = append(lost, name+" under perturbation of "+d.Nodes[j])
			}
		}
		if lost == nil && slices.Contains(slices.Concat(absent...), true) {
			d.fillColumn(j, absent)
		}
	}
	if lost != nil {
		return nil, d.blame(fmt.Errorf("no replicate has a value for %s, and a missing value is not 0; fill it in, or leave one of those nodes out with %s", phrase.List(lost), phrase.Option("ignore LABEL", "Ignore")))
	}
	return d.completed()
}

func (d *Data) hasGaps() bool {
	return slices.ContainsFunc(slices.Concat(d.Responses...), func(m Matrix) bool {
		return slices.ContainsFunc(m.Re, floats.HasNaN) || slices.ContainsFunc(m.Im, floats.HasNaN)
	})
}

// absentIn marks, by replicate and node, the responses to one input that are missing at any frequency.
func (d *Data) absentIn(input int) [][]bool {
	absent := make([][]bool, d.replicates())
	for k := range absent {
		absent[k] = make([]bool, len(d.Nodes))
		for _, replicates := range d.Responses {
			for i := range d.Nodes {
				absent[k][i] = absent[k][i] || cmplx.IsNaN(replicates[k].at(i, input))
			}
		}
	}
	return absent
}

func (d *Data) fillColumn(j int, absent [][]bool) {
	strengths := d.strengths(j, absent)
	for k, nodes := range absent {
		for i := range nodes {
			if !nodes[i] {
				continue
			}
			d.Missing = append(d.Missing, Cell{k, i, j})
			for _, replicates := range d.Responses {
				var sum complex128
				var weight float64
				for other, m := range replicates {
					if !absent[other][i] {
						sum, weight = sum+complex(strengths[other], 0)*m.at(i, j), weight+strengths[other]*strengths[other]
					}
				}
				replicates[k].set(i, j, sum*complex(strengths[k]/weight, 0))
			}
		}
	}
}

// strengths compares the replicates of one experiment with the fullest, since
// they may differ in dose and sign. An empty one gets the mean strength.
func (d *Data) strengths(j int, absent [][]bool) []float64 {
	gaps := make([]float64, len(absent))
	for k, nodes := range absent {
		for _, missing := range nodes {
			if missing {
				gaps[k]++
			}
		}
	}
	fullest, strengths := floats.MinIdx(gaps), make([]float64, len(absent))
	var total, count float64
	for k := range absent {
		var along, length float64
		for _, replicates := range d.Responses {
			for i := range d.Nodes {
				if reference := replicates[fullest].at(i, j); !absent[k][i] && !absent[fullest][i] {
					along, length = along+real(replicates[k].at(i, j)*cmplx.Conj(reference)), length+real(reference*cmplx.Conj(reference))
				}
			}
		}
		if ratio := along / length; isFinite(ratio) && math.Abs(ratio) > 1e-6 {
			strengths[k], total, count = ratio, total+math.Abs(ratio), count+1
		}
	}
	for k := range strengths {
		strengths[k] = cmp.Or(strengths[k], total/max(count, 1), 1)
	}
	return strengths
}

func (d *Data) checkMissing() error {
	for _, c := range d.Missing {
		if min(c.Replicate, c.Node, c.Input) < 0 || c.Replicate >= d.replicates() || max(c.Node, c.Input) >= len(d.Nodes) {
			return fmt.Errorf("the missing cell %+v lies outside the responses; load the data again", c)
		}
	}
	if len(d.Missing) > (d.replicates()-1)*len(d.Nodes)*len(d.Nodes) {
		return errors.New("too many cells are listed as missing; load the data again")
	}
	return nil
}

// describeMissing gives a sentence on unequal replicates, and one on single cells.
func (d *Data) describeMissing() (lines []string) {
	type run struct{ replicate, input int }
	gaps := map[run]int{}
	for _, c := range d.Missing {
		gaps[run{c.Replicate, c.Input}]++
	}
	counts, unequal := slices.Repeat([]int{d.replicates()}, len(d.Nodes)), false
	var cells, byNode []string
	for _, c := range d.Missing {
		if gaps[run{c.Replicate, c.Input}] < len(d.Nodes) {
			cells = append(cells, fmt.Sprintf("%s under perturbation of %s in replicate %d", d.Nodes[c.Node], d.Nodes[c.Input], c.Replicate+1))
		} else if c.Node == 0 {
			counts[c.Input]--
			unequal = true
		}
	}
	if unequal {
		for j, count := range counts {
			byNode = append(byNode, fmt.Sprintf("%s %d", d.Nodes[j], count))
		}
		lines = append(lines, "The numbers of replicates differ, and all are used: "+phrase.List(byNode)+".")
	}
	if cells != nil {
		lines = append(lines, fmt.Sprintf("%s missing, so the other replicates stand in: %s.", phrase.Count(len(cells), "value"), phrase.List(cells)))
	}
	return lines
}
