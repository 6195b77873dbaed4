package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

var rankers = []string{"Default", "Size of response", "z-score", "Plain inversion", "M2"}

func rankingHeader(first string) []string {
	return slices.Concat([]string{first}, rankers, []string{"Default's precision, recall"})
}

// rankingRow gives average precision / AUROC, with the best average precision in bold.
func rankingRow(title string, t tally) []string {
	row, best := []string{title}, slices.MaxFunc(rankers, func(a, b string) int { return cmp.Compare(t[a], t[b]) })
	for _, name := range rankers {
		cell := fmt.Sprintf("%.3f / %.3f", t[name]/t["trials"], t[name+" AUROC"]/t["trials"])
		if t[name] == t[best] {
			cell = "**" + cell + "**"
		}
		row = append(row, cell)
	}
	return append(row, fmt.Sprintf("%.2f, %.2f", t["precision"]/t["trials"], t["recall"]/t["trials"]))
}

// rank scores each method's ranking. M2 and the inversion get the data rescaled,
// since replicates of unequal strength would otherwise defeat them.
func (t tally) rank(data *dsfkit.Data, truth *dsfkit.Known, seed uint64) {
	ours := dsfkit.Must(reconstruct(data, dsfkit.Options{Seed: seed}).Compare(truth))
	paper := reconstruct(data, dsfkit.Options{Method: dsfkit.M2, Rescale: true})
	t["Default"], t["Default AUROC"], t["precision"], t["recall"] = ours.AveragePrecision, ours.AUROC, ours.Precision, ours.Recall
	z, mean, place := zScores(data), dsfkit.Must(data.Mean()), list.Places(data.Nodes)
	for name, score := range map[string]func(dsfkit.Candidate) float64{
		"Size of response": func(c dsfkit.Candidate) float64 { return math.Abs(mean[place[c.To]][place[c.From]]) },
		"z-score":          func(c dsfkit.Candidate) float64 { return z[dsfkit.Link{From: c.From, To: c.To}] },
		"Plain inversion":  func(c dsfkit.Candidate) float64 { return math.Abs(c.FullWeight) },
		"M2":               func(c dsfkit.Candidate) float64 { return c.Score },
	} {
		ranked := slices.Clone(paper.Links)
		slices.SortStableFunc(ranked, func(a, b dsfkit.Candidate) int { return cmp.Compare(score(b), score(a)) })
		hits := list.Map(ranked, func(c dsfkit.Candidate) bool {
			return slices.Contains(truth.Links, dsfkit.Link{From: c.From, To: c.To})
		})
		t[name], t[name+" AUROC"] = estimate.Ranking(hits)
	}
}

// zScores says how far each experiment moves a node from its mean over all
// experiments, in standard deviations. Replicates are averaged first.
func zScores(data *dsfkit.Data) map[dsfkit.Link]float64 {
	scores := map[dsfkit.Link]float64{}
	for i, row := range dsfkit.Must(data.Mean()) {
		mean, deviation := stat.MeanStdDev(row, nil)
		for j, response := range row {
			scores[dsfkit.Link{From: data.Nodes[j], To: data.Nodes[i]}] = math.Abs(response-mean) / deviation
		}
	}
	return scores
}
