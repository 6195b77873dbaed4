package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/option"
)

// parsePairs splits at the last "=", since a condition may read "dose=2".
func parsePairs(flag, form string, pairs []string) (map[string]string, error) {
	parsed := map[string]string{}
	for _, pair := range pairs {
		at := strings.LastIndex(pair, "=")
		if at <= 0 || at == len(pair)-1 {
			return nil, option.Errorf("--%s %q; write it as %s", flag, pair, form)
		}
		if _, repeated := parsed[pair[:at]]; repeated {
			return nil, option.Errorf("--%s names %q twice; name it once", flag, pair[:at])
		}
		parsed[pair[:at]] = pair[at+1:]
	}
	return parsed, nil
}

// parseNumbers is parsePairs for numbers.
func parseNumbers(flag, form string, pairs []string) (map[string]float64, error) {
	texts, err := parsePairs(flag, form, pairs)
	numbers := map[string]float64{}
	for key, text := range texts {
		if numbers[key], err = strconv.ParseFloat(text, 64); err != nil {
			return nil, option.Errorf("--%s gives %s as %q; write a number", flag, key, text)
		}
	}
	return numbers, err
}

// parseLinks splits at the colon that has a node on each side, since names may
// hold colons too. Failing that, the first colon lets dsfkit name the unknown node.
func parseLinks(pairs, nodes []string) ([]dsfkit.Link, error) {
	var links []dsfkit.Link
	for _, pair := range pairs {
		from, to, found := strings.Cut(pair, ":")
		if !found {
			return nil, option.Errorf("link %q; write it as FROM:TO", pair)
		}
		for _, name := range nodes {
			if rest, ok := strings.CutPrefix(pair, name+":"); ok && slices.Contains(nodes, rest) {
				from, to = name, rest
			}
		}
		links = append(links, dsfkit.Link{From: from, To: to})
	}
	return links, nil
}

// loadKnown reads the links among the nodes from a file, and prints what it left out.
func loadKnown(command *cobra.Command, file string, nodes []string) (*dsfkit.Known, error) {
	known, err := dsfkit.LoadKnown(file)
	if err == nil {
		known, err = known.Among(nodes)
	}
	if err != nil {
		return nil, err
	}
	warn(command, slices.Concat(known.Notes, known.Warnings))
	return known, nil
}
