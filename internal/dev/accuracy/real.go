package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// sure is the least probability of a sure link.
const sure = 0.9

// publicData is the folder that holds them.
type publicData string

func (p publicData) path(parts ...string) string {
	if p == "" {
		log.Fatalln("accuracy: name the folder of public data with -data, or leave those tables out with -only")
	}
	return filepath.Join(string(p), filepath.Join(parts...))
}

func (p publicData) realRows() [][]string {
	rows := [][]string{rankingHeader("Real data")}
	for _, c := range []struct{ title, folder, data, truth string }{
		{"Yeast deletions, 50 factors", "yeast", "deletions.csv", "binding.csv"},
		{"IRMA, switched on", "irma", "irma_on_labelled.csv", "refNetwork.csv"},
		{"IRMA, switched off", "irma", "irma_off_labelled.csv", "refNetwork.csv"},
	} {
		data, truth := dsfkit.Must(dsfkit.Load(p.path(c.folder, c.data))), dsfkit.Must(dsfkit.LoadKnown(p.path(c.folder, c.truth)))
		truth = &dsfkit.Known{Links: list.Filter(truth.Links, func(l dsfkit.Link) bool {
			return l.From != l.To && slices.Contains(data.Nodes, l.From) && slices.Contains(data.Nodes, l.To)
		})}
		rows = append(rows, rankingRow(c.title, repeat(4, func(seed uint64, t tally) { t.rank(data, truth, seed) })))
	}
	return rows
}

// readoutRows fits the deleted yeast factors together with the genes that were only measured, and ranks the links into each kind.
func (p publicData) readoutRows() [][]string {
	data := dsfkit.Must(dsfkit.LoadWith(dsfkit.LoadOptions{Readouts: []string{"all"}}, p.path("yeast", "deletions.csv")))
	result := dsfkit.Must(dsfkit.Reconstruct(data))
	bound := list.Places(dsfkit.Must(dsfkit.LoadKnown(p.path("yeast", "binding.csv"))).Links)
	isBound := func(c dsfkit.Candidate) bool { _, found := bound[dsfkit.Link{From: c.From, To: c.To}]; return found }
	score := func(links []dsfkit.Candidate) string {
		precision, auroc := estimate.Ranking(list.Map(links, isBound))
		return fmt.Sprintf("%.3f / %.3f", precision, auroc)
	}
	row, column, means := list.Places(data.Nodes), list.Places(data.Columns()), dsfkit.Must(data.Mean())
	size := func(c dsfkit.Candidate) float64 { return math.Abs(means[row[c.To]][column[c.From]]) }
	rowOf := func(kind string, targets []string) []string {
		links := list.Filter(result.Links, func(c dsfkit.Candidate) bool { return slices.Contains(targets, c.To) })
		claimed := list.Filter(links, func(c dsfkit.Candidate) bool { return c.Score >= sure })
		bySize := slices.SortedStableFunc(slices.Values(links), func(a, b dsfkit.Candidate) int { return cmp.Compare(size(b), size(a)) })
		share := fmt.Sprintf("%d of %d", list.Count(claimed, isBound), len(claimed))
		return []string{fmt.Sprintf("Into the %d %s", len(targets), kind), score(links), score(bySize), share}
	}
	readouts := result.Verdict.UndecidedSources
	return [][]string{
		{"Yeast deletions, all genes", "Default", "Size of response", "Sure links that are bound"},
		rowOf("factors", list.Without(data.Nodes, readouts)),
		rowOf("readouts", readouts),
	}
}

func (p publicData) dreamRows() [][]string {
	rows := [][]string{rankingHeader("DREAM4")}
	for _, size := range []int{100, 10} {
		rows = append(rows, rankingRow(fmt.Sprintf("%d genes, mean of 5", size), repeat(5, func(k uint64, t tally) {
			stem := p.path("dream4", fmt.Sprintf("insilico_size%d_%d_", size, k+1))
			data := dsfkit.Must(dsfkit.LoadWith(dsfkit.LoadOptions{Control: stem + "wildtype.tsv"}, stem+"knockouts.tsv", stem+"knockdowns.tsv"))
			truth := p.path("dream4", fmt.Sprintf("DREAM4_GoldStandard_InSilico_Size%d_%d.tsv", size, k+1))
			t.rank(data, dsfkit.Must(dsfkit.LoadKnown(truth)), 0)
		})))
	}
	return rows
}

// halvesRows judges data that have no known network.
func (p publicData) halvesRows() [][]string {
	rows := [][]string{{"Data", "Null: sure, selected", "First half", "Second half", "Sure in one, and selected in the other",
		"Largest move with another seed", "Runs that converged"}}
	for _, name := range []string{"k562", "calu3"} {
		data := dsfkit.Must(dsfkit.Load(dsfkit.Must(filepath.Glob(p.path(name, "*.mat")))...))
		first, second := halves(data)
		inputs := [][][]float64{withoutLinks(first, second), first, second, first}
		results := make([]*dsfkit.Result, len(inputs))
		repeat(len(inputs), func(k uint64, _ tally) {
			results[k] = reconstruct(dsfkit.Must(dsfkit.NewData(data.Nodes, inputs[k])), dsfkit.Options{Seed: k / 3})
		})
		scores := list.Map(results, probabilities)
		var confirmed, claimed int
		var moved float64
		for link, probability := range scores[1] {
			for _, pair := range [][2]float64{{probability, scores[2][link]}, {scores[2][link], probability}} {
				if pair[0] >= sure {
					claimed++
				}
				if pair[0] >= sure && pair[1] > 0.5 {
					confirmed++
				}
			}
			moved = max(moved, math.Abs(probability-scores[3][link]))
		}
		converged := list.Count(results, func(r *dsfkit.Result) bool { return r.Verdict.Converged })
		rows = append(rows, slices.Concat([]string{name}, list.Map(results[:3], func(r *dsfkit.Result) string {
			return fmt.Sprintf("%d, %d", countSure(r), len(r.Network.Effects))
		}), []string{fmt.Sprintf("%d of %d", confirmed, claimed), fmt.Sprintf("%.2f", moved), fmt.Sprintf("%d of %d", converged, len(results))}))
	}
	return rows
}

func probabilities(result *dsfkit.Result) map[dsfkit.Link]float64 {
	scores := map[dsfkit.Link]float64{}
	for _, c := range result.Links {
		scores[dsfkit.Link{From: c.From, To: c.To}] = c.Score
	}
	return scores
}

func countSure(result *dsfkit.Result) int {
	return list.Count(result.Links, func(c dsfkit.Candidate) bool { return c.Score >= sure })
}

// halves averages each experiment's odd replicates, and its even ones.
func halves(data *dsfkit.Data) (first, second [][]float64) {
	p, missing := len(data.Nodes), list.Places(data.Missing)
	means := [2][][]float64{linalg.NewMatrix[float64](p, p), linalg.NewMatrix[float64](p, p)}
	for j := range p {
		made := list.Indices(len(data.Responses[0]), func(k int) bool {
			_, isMissing := missing[dsfkit.Cell{Replicate: k, Node: j, Input: j}]
			return !isMissing
		})
		for place, k := range made {
			count := (len(made) + 1 - place%2) / 2
			for i, row := range means[place%2] {
				row[j] += data.Responses[0][k].Re[i][j] / float64(count)
			}
		}
	}
	return means[0], means[1]
}

// withoutLinks keeps each node's own response, and elsewhere only the noise: half the difference of the halves.
func withoutLinks(first, second [][]float64) [][]float64 {
	null := linalg.NewMatrix[float64](len(first), len(first))
	for i, row := range null {
		for j := range row {
			row[j] = (first[i][j] - second[i][j]) / 2
		}
		row[i] = (first[i][i] + second[i][i]) / 2
	}
	return null
}
