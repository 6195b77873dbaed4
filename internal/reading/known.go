package reading

import (
	"cmp"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/linkfile"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Links reads a list of links, and returns each once. Links from a node to itself are left out.
func (r *Reader) Links(file string) (links []linkfile.Entry, err error) {
	r.Files = []string{file}
	entries, err := withFile(r, file, r.linkEntries)
	if err != nil {
		return nil, err
	}
	var loops []string
	seen := map[experiment.Link]linkfile.Entry{}
	for _, e := range entries {
		link := experiment.Link{From: e.From, To: e.To}
		switch earlier, repeated := seen[link]; {
		case repeated && (earlier.Absent != e.Absent || earlier.Sign*e.Sign < 0):
			return nil, r.Errorf("lines %d and %d disagree about the link %s; keep one", earlier.Line, e.Line, link)
		case repeated:
		case e.From != e.To:
			links = append(links, e)
		case !e.Absent:
			loops = append(loops, e.From)
		}
		seen[link] = e
	}
	if loops != nil {
		r.Notef("%s: the links from %s to itself were left out, since a node's effect on itself is part of P.", file, phrase.List(loops))
	}
	return links, nil
}

func (r *Reader) linkEntries(opened *formats.File) ([]linkfile.Entry, error) {
	file := opened.Name
	if formats.Ending(strings.TrimSuffix(file, ".gz")) == ".sif" {
		content, err := opened.Bytes()
		if err != nil {
			return nil, err
		}
		return linkfile.ParseSIF(file, content)
	}
	grids, _, err := opened.Parse(r.Sheets, nil)
	if err != nil || grids == nil {
		return nil, cmp.Or(err, r.Errorf("this holds arrays, not a list of links; save a table with the columns from and to"))
	}
	if r.Warnings = grids[0].Warnings; linkfile.IsSIF(grids[0]) {
		r.Notef("%s: read as SIF, with a source, a relation and a target on each line.", file)
		return linkfile.SIFEntries(grids[0]), nil
	}
	return linkfile.ParseList(grids[0])
}
