// Command writescreen writes a simulated screen to a folder.
package main

import (
	"flag"
	"log"

	"github.com/dsfkit/dsf/internal/dev/screens"
)

func main() {
	s := screens.Small(1)
	flag.IntVar(&s.Targets, "targets", s.Targets, "genes that are perturbed")
	flag.IntVar(&s.Readouts, "readouts", s.Readouts, "further genes")
	flag.IntVar(&s.FewestCells, "fewest", s.FewestCells, "least cells of a target")
	flag.IntVar(&s.MostCells, "most", s.MostCells, "most cells of a target")
	flag.IntVar(&s.Guides, "guides", s.Guides, "guides for each target")
	flag.IntVar(&s.Controls, "controls", s.Controls, "non-targeting cells")
	flag.IntVar(&s.Batches, "batches", s.Batches, "batches")
	flag.Float64Var(&s.Escaped, "escaped", s.Escaped, "share of cells in which the guide does nothing")
	flag.Float64Var(&s.Counts, "counts", s.Counts, "a typical gene's mean count in a cell")
	flag.BoolVar(&s.Shuffled, "shuffled", false, "deal the labels out at random")
	flag.BoolVar(&s.Packed, "packed", false, "gzip the matrix")
	flag.Uint64Var(&s.Seed, "seed", s.Seed, "seed")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("name one folder, after any flags")
	}
	if err := s.Write(flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}
