package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
)

// parsePerturbs splits at the last "=", since a condition may read "dose=2".
func parsePerturbs(pairs []string) (map[string]string, error) {
	perturbs := map[string]string{}
	for _, pair := range pairs {
		at := strings.LastIndex(pair, "=")
		if at <= 0 || at == len(pair)-1 {
			return nil, fmt.Errorf("%w: --perturb %q; write it as CONDITION=NODE", dsfkit.ErrOption, pair)
		}
		if _, repeated := perturbs[pair[:at]]; repeated {
			return nil, fmt.Errorf("%w: --perturb names condition %q twice; each condition must perturb one node alone", dsfkit.ErrOption, pair[:at])
		}
		perturbs[pair[:at]] = pair[at+1:]
	}
	return perturbs, nil
}

// parseLinks splits at the colon that has a node on each side, since names may
// hold colons too. Failing that, the first colon lets dsfkit name the unknown node.
func parseLinks(pairs, nodes []string) ([]dsfkit.Link, error) {
	var links []dsfkit.Link
	for _, pair := range pairs {
		from, to, found := strings.Cut(pair, ":")
		if !found {
			return nil, fmt.Errorf("%w: link %q; write it as FROM:TO", dsfkit.ErrOption, pair)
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
