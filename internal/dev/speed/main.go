//go:build linux

// Command speed times the searches beside OpenBLAS and R's leaps, on the same
// problems, and prints the tables of docs/speed.md. Run it from the repository.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"slices"
)

func main() {
	log.SetFlags(0)
	var (
		rounds   = flag.Int("rounds", 3, "problems of each size")
		only     = flag.String("only", "", "make only the comparisons whose titles match this `regexp`")
		openblas = flag.String("openblas", "libopenblas.so.0", "the `library` to compare with")
		order    = flag.String("trial", "", "time the one search that this `JSON` describes; the command calls itself so")
	)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if *order != "" {
		err = runTrial(ctx, *order)
	} else {
		err = compare(ctx, *only, max(*rounds, 1), *openblas)
	}
	if stop(); err != nil {
		log.Fatalln("speed:", err)
	}
}

func compare(ctx context.Context, only string, rounds int, openblas string) error {
	pattern, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(comparisons(), func(c comparison) bool { return !pattern.MatchString(c.title) })
	if len(chosen) == 0 {
		return fmt.Errorf("no title matches %q", only)
	}
	folder, err := os.MkdirTemp("", "dsfkit-speed")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // the figures matter more than a folder left behind
	b := &bench{folder: folder, openblas: openblas}
	var results []map[job]outcome
	for round := range rounds {
		outcomes, err := b.round(ctx, chosen, round+1)
		if err != nil {
			return err
		}
		results = append(results, outcomes)
	}
	fmt.Print(report(chosen, results))
	return nil
}
