package screens_test

import (
	"math"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/dev/screens"
)

func TestTheNetworkIsFoundFromRawCounts(t *testing.T) {
	for _, guides := range []int{1, 3} {
		s := screens.Small(uint64(guides))
		s.Guides = guides
		folder := written(t, s)
		data := must(dsfkit.Load(folder))
		c := must(must(dsfkit.Reconstruct(data)).Compare(must(dsfkit.LoadKnown(filepath.Join(folder, "truth.csv")))))
		if f1 := 2 * c.Precision * c.Recall / (c.Precision + c.Recall); !(f1 >= 0.95) || data.Warnings != nil {
			t.Errorf("with %d guides F1 is %.3f, and the warnings are %q", guides, f1, data.Warnings)
		}
	}
}

func TestShuffledLabelsGiveNoiseOfTheStatedSizeAndNoSureLink(t *testing.T) {
	s := screens.Small(2)
	s.Shuffled, s.Controls = true, 3000
	data := must(dsfkit.Load(written(t, s)))
	expectText(t, data.Warnings, "Not knocked down: T1, T2", "T20.", "check that the labels")
	var scores []float64
	for k, m := range data.Responses[0] {
		for i, row := range m.Re {
			for j, response := range row {
				scores = append(scores, response/data.StandardErrors[k][i][j])
			}
		}
	}
	if spread := stat.StdDev(scores, nil); !(spread > 0.9 && spread < 1.12) {
		t.Errorf("the responses scatter by %.2f of their standard errors", spread)
	}
	if best := must(dsfkit.Reconstruct(data)).Links[0]; best.Score >= 0.9 {
		t.Errorf("%+v is sure", best)
	}
}

// The guides leave 10% to 35% of their gene, however many cells escape.
func TestEscapedCellsDoNotDiluteTheResponses(t *testing.T) {
	for _, escaped := range []float64{0, 0.4} {
		s := screens.Small(4)
		s.Escaped = escaped
		data := must(dsfkit.Load(written(t, s)))
		mean, level := must(data.Mean()), 0.0
		for j := range mean {
			level += math.Exp(mean[j][j]) / float64(len(mean))
		}
		share := must(strconv.ParseFloat(regexp.MustCompile(`About (\d+)%`).FindStringSubmatch(data.Summary())[1], 64)) / 100
		if math.Abs(level-0.21) > 0.04 || math.Abs(share-escaped) > 0.04 {
			t.Errorf("with %g escaped, %g seem to have, and the targets fall to %.2f", escaped, share, level)
		}
	}
}

func TestABatchIsNoResponse(t *testing.T) {
	s := screens.Small(5)
	s.Targets, s.FewestCells, s.MostCells, s.Shuffled, s.Controls = 2, 1500, 1500, true, 3000
	onlyInOne := inMemory(t, s).relabelled(`(?m)^\w+-[23],1,T1_.*\n`, "")
	scatter := func(f files) float64 {
		return stat.StdDev(linalg.Transpose(must(must(f.load(options{Readouts: []string{"all"}})).Mean()))[0], nil)
	}
	pooled := onlyInOne.relabelled(`(?m)-\d,`, ",").replacing("s/barcodes.tsv", `-\d`, "")
	if within, across := scatter(onlyInOne), scatter(pooled); !(2*within < across) {
		t.Errorf("responses to nothing scatter by %.2f within batches, and %.2f across them", within, across)
	}
}

// BenchmarkCells shows how time and memory grow with the cells. Its peak-MB is all that the process has had from the system so far.
func BenchmarkCells(b *testing.B) {
	for _, cells := range []int{125_000, 250_000, 500_000, 1_000_000} {
		b.Run(strconv.Itoa(cells), func(b *testing.B) {
			s := screens.Small(1)
			s.Targets, s.Readouts, s.Counts, s.Controls = 100, 100, 1, cells/10
			s.FewestCells = (cells - s.Controls) / s.Targets
			s.MostCells = s.FewestCells
			folder := written(b, s)
			for b.Loop() {
				must(dsfkit.Load(folder))
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*cells), "µs/cell")
		})
	}
}
