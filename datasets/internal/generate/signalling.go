package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/list"
)

// pathway lists the links of an invented signalling network, with their weights on a logarithmic scale.
type pathway []struct {
	from, to string
	weight   float64
}

var (
	parental = pathway{
		{"EGFR", "MEK", 0.8}, {"MEK", "ERK", 0.9}, {"ERK", "RSK", 0.7}, {"ERK", "EGFR", -0.5},
		{"EGFR", "AKT", 0.5}, {"AKT", "S6", 0.7}, {"ERK", "S6", 0.5}, {"AKT", "RSK", -0.4},
	}
	// resistant has lost the feedback from ERK.
	resistant = slices.Delete(slices.Clone(parental), 3, 4)

	proteins = []string{"EGFR", "MEK", "ERK", "RSK", "AKT", "S6"}
	ligands  = []string{"EGF", "IGF1"}
	acceptor = map[string]string{"EGF": "EGFR", "IGF1": "AKT"}
	blocked  = []string{"EGFR", "MEK", "ERK", "AKT"}
)

// settle returns each protein's log₂ change. An inhibitor lets a fifth of its target's activity pass, basal activity included.
func (p pathway) settle(ligand, inhibited string) map[string]float64 {
	const passing, basal, stimulus = 0.2, 1, 2
	x := map[string]float64{}
	for range 200 {
		next := map[string]float64{acceptor[ligand]: stimulus}
		for _, link := range p {
			passed := x[link.from]
			if link.from == inhibited {
				passed = passing*(passed+basal) - basal
			}
			next[link.to] += link.weight * passed
		}
		x = next
	}
	return x
}

// midas crosses the ligands with the inhibitors, twice.
func (p pathway) midas(cellLine string, seed uint64) string {
	const noise = 0.1
	rng := rand.New(rand.NewPCG(seed, 1))
	prefixed := func(prefix, suffix string, names []string) []string {
		return list.Map(names, func(name string) string { return prefix + name + suffix })
	}
	marks := func(given string, names []string) []string {
		return list.Map(names, func(name string) string { return map[bool]string{true: "1", false: "0"}[name == given] })
	}
	header := slices.Concat([]string{"TR:" + cellLine + ":CellLine"}, prefixed("TR:", "", ligands), prefixed("TR:", "i", blocked),
		[]string{"DA:ALL"}, prefixed("DV:", "", proteins))
	text := strings.Join(header, ",") + "\n"
	for range 2 {
		for _, ligand := range append([]string{""}, ligands...) {
			for _, inhibited := range append([]string{""}, blocked...) {
				x := p.settle(ligand, inhibited)
				values := list.Map(proteins, func(name string) string { return fmt.Sprintf("%.2f", 10+x[name]+noise*rng.NormFloat64()) })
				cells := slices.Concat([]string{"1"}, marks(ligand, ligands), marks(inhibited, blocked), []string{"30"}, values)
				text += strings.Join(cells, ",") + "\n"
			}
		}
	}
	return text
}

func (p pathway) linkTable() string {
	text := linkHeader
	for _, link := range p {
		text += fmt.Sprintf("%s,%s,%s,%g\n", link.from, link.to, export.Effect(link.weight), link.weight)
	}
	return text
}

func signallingFiles() map[string]string {
	return map[string]string{
		"signalling.csv": parental.midas("parental", 1), "signalling_links.csv": parental.linkTable(),
		"resistant.csv": resistant.midas("resistant", 2), "resistant_links.csv": resistant.linkTable(),
		"signalling_untried.csv": "sample,perturbation\ntwo ligands,EGF+IGF1\ntwo drugs,EGF+MEKi+AKTi\n",
	}
}
