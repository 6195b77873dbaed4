// Package cells pools the single cells of a screen into samples with standard errors. It reads the counts three times, and keeps
// only a few numbers for each cell.
//
// A count has the mean depth × share × ratio, and the variance mean + dispersion × mean². A gene's share is that in the controls of
// the cell's batch, and the ratio is what the perturbation does to it.
package cells

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	// fewestCells is what a target, or a guide that is to be a replicate by itself, must have.
	fewestCells = 10
	// fewestCounts is what a typical replicate must expect of a readout, for its logarithm to be near normal.
	fewestCounts = 5
	// anchorGenes is how many of the most abundant genes help to settle depth and escape, whether or not they are nodes.
	anchorGenes = 2000
	// levelUnit makes levels counts per 10,000.
	levelUnit = 1e4
)

// screen is the work in progress. Its genes are readouts of the source, with the nodes first.
type screen struct {
	*experiment.Cells
	source *experiment.Experiment
	experiment.Account
	// depths and pooledIn are by cell. The latter is nil for a cell that is in no pool.
	depths   []float64
	pooledIn []*pool
	baseline baseline
	targets  []*target
	genes    []int
	nodes    int
}

// target is a perturbation with its replicates. Its gene is a place among the screen's.
type target struct {
	name          string
	readout, gene int
	cells         []int32
	pools         []*pool
	// signature lists the genes that tell its perturbed cells from those that escaped.
	signature []int
	// ownScore is the change of its own gene in all its cells, in standard errors, and ownError that error as a share of the control.
	ownScore, ownError float64
}

// Pool returns the experiment with samples in place of its cells: one control, and equally many replicates of each target.
func Pool(e *experiment.Experiment) (*experiment.Experiment, error) {
	s := &screen{Cells: e.Cells, source: e, Account: e.Copy()}
	totals, err := s.measureDepths()
	if err != nil {
		return nil, err
	}
	for _, step := range []func() error{
		func() error { return s.chooseTargets(totals) }, s.settleBaseline, func() error { return s.chooseGenes(totals) },
		s.sumCounts, s.findEscapes,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.findResponses()
	s.checkKnockdowns()
	return s.experiment(), nil
}

// measureDepths is the first pass. It returns each readout's counts in the cells that are used.
func (s *screen) measureDepths() (totals []float64, err error) {
	readouts := len(s.source.Readouts)
	if limit.CheckValues(float64(len(s.Batches))*float64(readouts)) != nil {
		return nil, s.Errorf("%d batches are too many for %d genes; name a coarser column with %s", len(s.Batches), readouts, batchOption)
	}
	s.depths, totals = make([]float64, len(s.Labels)), make([]float64, readouts)
	s.baseline.shares = linalg.NewMatrix[float64](len(s.Batches), readouts)
	return totals, s.Each(func(block []countfile.Entry) {
		for _, e := range block {
			label, count := s.Labels[e.Cell], float64(e.Count)
			if label.Perturbation == experiment.UnusedCell {
				continue
			}
			s.depths[e.Cell] += count
			if totals[e.Feature] += count; s.isControl(label) {
				s.baseline.shares[label.Batch][e.Feature] += count
			}
		}
	})
}

func (s *screen) chooseTargets(totals []float64) error {
	all := list.Map(s.source.Perturbations, func(p experiment.Perturbation) *target {
		return &target{name: p.Name, readout: p.Targets[0].Readout}
	})
	empty := 0
	for cell, label := range s.Labels {
		if label.Perturbation != experiment.UnusedCell && s.depths[cell] == 0 {
			empty++
		} else if label.Perturbation >= 0 {
			all[label.Perturbation].cells = append(all[label.Perturbation].cells, int32(cell))
		}
	}
	if empty > 0 {
		s.Notef("Left out for having no counts: %s.", phrase.Count(empty, "cell"))
	}
	var silent, rare []string
	for _, t := range all {
		switch {
		case len(t.cells) < fewestCells:
			rare = append(rare, t.name)
		case totals[t.readout] == 0:
			silent = append(silent, t.name)
		default:
			s.targets = append(s.targets, t)
		}
	}
	if s.Unused = slices.Concat(s.Unused, silent, rare); silent != nil {
		s.Warnf("Targets left out, since no cell has a count of their own gene: %s.", phrase.List(silent))
	}
	if rare != nil {
		s.Warnf("Targets left out, since they have fewer than %d cells: %s.", fewestCells, phrase.List(rare))
	}
	if len(s.targets) < 2 && (s.Wanted == nil || s.targets == nil) {
		return s.Errorf("only %d of the %d targets have %d cells or more and counts of their own gene, and a network needs two; "+
			"check the labels, or add cells", len(s.targets), len(all), fewestCells)
	}
	return s.Blame(limit.CheckResponses(len(s.targets), fewestReplicates))
}

// chooseGenes settles the nodes, and with them how many replicates there is room for.
func (s *screen) chooseGenes(totals []float64) error {
	replicates := s.replicates()
	depths := list.Map(s.targets, func(t *target) float64 { return s.sizeOf(t.cells).depth })
	least := fewestCounts * floats.Sum(totals) * float64(replicates) / estimate.Median(depths)
	targeted := list.Map(s.targets, func(t *target) int { return t.readout })
	s.genes = slices.Concat(targeted, list.Filter(s.Wanted, func(readout int) bool { return totals[readout] >= least }))
	s.genes = slices.Compact(slices.Sorted(slices.Values(s.genes)))
	s.nodes = len(s.genes)
	names := s.source.Readouts
	if faint := list.Without(s.Wanted, s.genes); faint != nil {
		s.Notef("Left out, since a replicate expects fewer than %d counts of each: %s (%s).",
			fewestCounts, phrase.Count(len(faint), "readout"), phrase.List(list.Pick(names, faint)))
	}
	others := list.Without(list.Range(len(names)), s.genes)
	if s.Hidden = list.Pick(names, others); s.Wanted == nil && others != nil {
		s.Notef("Measured but not among the targets, so treated as hidden states: %s. %s finds the links into them.",
			phrase.Count(len(others), "gene"), phrase.Option("readouts all", "Readouts"))
	}
	others = list.Filter(others, func(readout int) bool { return totals[readout] >= least })
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(totals[b], totals[a]) })
	s.genes = append(s.genes, others[:min(len(others), max(anchorGenes-len(s.Wanted), 0))]...)

	if replicates = min(replicates, limit.Values/s.nodes/len(s.targets)); replicates < fewestReplicates {
		return s.Errorf("%d targets and %d genes make too many responses, since the limit is %d; name fewer readouts with %s",
			len(s.targets), s.nodes, limit.Values/fewestReplicates, phrase.Option("readouts NAME", "Readouts"))
	}
	s.pooledIn = make([]*pool, len(s.Labels))
	for _, t := range s.targets {
		t.gene, _ = slices.BinarySearch(s.genes[:s.nodes], t.readout)
	}
	s.makePools(replicates)
	return s.Blame(experiment.CheckNodes(list.Pick(names, s.genes[:s.nodes])))
}

// experiment turns the pools' responses into levels, in their own memory.
func (s *screen) experiment() *experiment.Experiment {
	nodes := s.genes[:s.nodes]
	e := &experiment.Experiment{
		Readouts: list.Pick(s.source.Readouts, nodes), Nodes: list.Range(s.nodes), ByCondition: s.source.ByCondition,
		Weights: s.source.Weights, Transform: s.source.Transform, Account: s.Account,
	}
	control := list.Map(nodes, func(readout int) float64 { return levelUnit * s.baseline.overall[readout] })
	file := phrase.List(s.Files)
	e.Samples = []experiment.Sample{{Place: file + ": the controls", Name: "control", Context: s.Context, Control: 1, Values: control}}
	for k, t := range s.targets {
		e.Perturbations = append(e.Perturbations,
			experiment.Perturbation{Name: t.name, Targets: []experiment.Target{{Readout: t.gene, Action: experiment.Push}}})
		for replicate, p := range t.pools {
			for i, level := range control {
				p.responses[i] = level * math.Exp(p.responses[i])
				p.errors[i] *= p.responses[i]
			}
			e.Samples = append(e.Samples, experiment.Sample{
				Place: file + ": the cells of " + p.name, Name: p.name, Context: s.Context, Control: 1, Replicate: replicate,
				Doses: []experiment.Dose{{Perturbation: k, Amount: 1}}, Values: p.responses[:s.nodes], Errors: p.errors,
			})
		}
	}
	return e
}
