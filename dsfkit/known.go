package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/linkfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Known is what is known of a network, to use as prior knowledge or as the truth.
type Known struct {
	// Links are known to exist, and Absent known not to.
	Links  []Link `json:"links,omitempty"`
	Absent []Link `json:"absent,omitempty"`
	// Signs is in step with Links: +1, −1, or 0 where the file does not say.
	Signs []int `json:"signs,omitempty"`
	Origin
}

// LoadKnown reads a list of links from a table with the columns from and to, a
// DREAM gold standard, or a SIF file. A third column may give a sign or a
// weight, where 0 says that the link is absent.
func LoadKnown(file string) (*Known, error) { return LoadKnownWith(LoadOptions{}, file) }

// LoadKnownWith is [LoadKnown] with options, of which only Sheets and FS apply.
func LoadKnownWith(options LoadOptions, file string) (*Known, error) {
	l := &loader{LoadOptions: options}
	content, err := l.readFile(file)
	if err != nil {
		return nil, err
	}
	var entries []linkfile.Entry
	if endingOf(file) == ".sif" {
		entries, err = linkfile.ParseSIF(file, content)
	} else {
		entries, err = l.linkList(file, content)
	}
	if err != nil {
		return nil, err
	}
	k, seen := &Known{Origin: Origin{Files: []string{file}, Inputs: l.inputs, Warnings: l.warnings}}, map[Link]linkfile.Entry{}
	var loops []string
	for _, e := range entries {
		link := Link{e.From, e.To}
		switch earlier, repeated := seen[link]; {
		case repeated && (earlier.Absent != e.Absent || earlier.Sign*e.Sign < 0):
			return nil, fmt.Errorf("%s: lines %d and %d disagree about the link %s; keep one", file, earlier.Line, e.Line, link)
		case repeated || e.From == e.To && e.Absent:
		case e.From == e.To:
			loops = append(loops, e.From)
		case e.Absent:
			k.Absent = append(k.Absent, link)
		default:
			k.Links, k.Signs = append(k.Links, link), append(k.Signs, e.Sign)
		}
		seen[link] = e
	}
	if loops != nil {
		k.Notes = []string{fmt.Sprintf("%s: the links from %s to itself were left out, since a node's effect on itself is part of P.", file, phrase.List(loops))}
	}
	return k, nil
}

func (l *loader) linkList(file string, content []byte) ([]linkfile.Entry, error) {
	grids, _, err := l.split(file, content)
	if err != nil || grids == nil {
		return nil, cmp.Or(err, fmt.Errorf("%s: this holds arrays, not a list of links; save a table with the columns from and to", file))
	}
	l.warnings = grids[0].Warnings
	return linkfile.ParseList(grids[0])
}

// Among returns the part that is about the given nodes, with a warning that
// lists the other names. It is an error if there are links and none is left.
func (k *Known) Among(nodes []string) (*Known, error) {
	if k == nil || k.Signs != nil && len(k.Signs) != len(k.Links) {
		return nil, errors.New("the known network is empty or lacks a sign for each link; get it from LoadKnown")
	}
	part, place, strangers := &Known{Origin: k.clone()}, list.Places(nodes), map[string]bool{}
	within := func(link Link) bool {
		inside := true
		for _, name := range []string{link.From, link.To} {
			if _, ok := place[name]; !ok {
				strangers[name], inside = true, false
			}
		}
		return inside
	}
	for n, link := range k.Links {
		if within(link) {
			if part.Links, part.Signs = append(part.Links, link), append(part.Signs, 0); k.Signs != nil {
				part.Signs[len(part.Signs)-1] = k.Signs[n]
			}
		}
	}
	part.Absent = slices.DeleteFunc(slices.Clone(k.Absent), func(link Link) bool { return !within(link) })
	if len(strangers) == 0 {
		return part, nil
	}
	names := phrase.List(slices.Sorted(maps.Keys(strangers)))
	if len(part.Links)+len(part.Absent) == 0 {
		return nil, blame(k.Files, fmt.Errorf("no link joins two of the nodes: it names %s, and the nodes are %s; use the same names", names, phrase.List(nodes)))
	}
	part.Warnings = append(part.Warnings, blame(k.Files, fmt.Errorf("links of %s were left out, since those are not among the nodes", names)).Error()+".")
	return part, nil
}

// String counts the links, and lists the first.
func (k *Known) String() string {
	if k == nil {
		return "No known network."
	}
	return paragraphs(strings.Join(append([]string{fmt.Sprintf("%s (%s), and %d known to be absent.", phrase.Count(len(k.Links), "known link"), listLinks(k.Links), len(k.Absent))}, k.Notes...), "\n"), nil, k.Warnings)
}
