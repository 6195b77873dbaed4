package reading

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const geneExpression = "Gene Expression"

// genes is the readouts of a screen. Labels may name them by their IDs too.
type genes struct {
	matcher
	byID map[string]int
}

// findGenes takes those that all matrices have.
func (r *Reader) findGenes(captures []*capture) (*genes, error) {
	own := list.Map(captures, r.geneNames)
	all := list.Without(list.Distinct(slices.Concat(own...)), []string{""})
	if ignored := list.Without(r.Ignore, list.Without(r.Ignore, all)); ignored != nil {
		all = list.Without(all, ignored)
		r.Notef("Genes left out, as asked: %s.", phrase.List(ignored))
	}
	var partial []string
	for _, names := range own {
		partial = append(partial, list.Without(all, names)...)
	}
	if partial != nil {
		r.Warnf("Genes left out, since some matrices lack them: %s.", phrase.List(list.Distinct(partial)))
	}
	g := &genes{newMatcher(list.Without(all, partial)), map[string]int{}}
	if g.stems = nil; len(g.names) < 2 { // stems are for antibodies
		return nil, r.Errorf("there are fewer than two features of the type %s that all matrices have; give the counts of genes", geneExpression)
	}
	for k, c := range captures {
		c.readoutOf = slices.Repeat([]int32{-1}, len(c.Names))
		for feature, name := range own[k] {
			if readout, found := g.exact[name]; found {
				if c.readoutOf[feature] = int32(readout); c.IDs != nil {
					g.byID[withoutVersion(c.IDs[feature])] = readout
				}
			}
		}
	}
	return g, nil
}

// geneNames gives each feature a name of its own, or "" if it is no gene.
func (r *Reader) geneNames(c *capture) []string {
	names, met := make([]string, len(c.Names)), map[string]int{}
	var others, renamed []string
	for k, name := range c.Names {
		if c.Kinds != nil && !strings.EqualFold(c.Kinds[k], geneExpression) {
			others = append(others, c.Kinds[k])
			continue
		}
		id := strconv.Itoa(k + 1)
		if c.IDs != nil {
			id = cmp.Or(c.IDs[k], id)
		}
		names[k] = cmp.Or(strings.TrimSpace(name), id)
		if met[names[k]]++; met[names[k]] > 1 {
			names[k] = fmt.Sprintf("%s#%d", names[k], met[names[k]])
			renamed = append(renamed, names[k])
		}
	}
	if others != nil {
		r.Notef("%s: left out: %s of the type %s.", c.name, phrase.Count(len(others), "feature"), phrase.List(list.Distinct(others)))
	}
	if renamed != nil {
		r.Notef("%s: genes that repeat an earlier one's name are called %s.", c.name, phrase.List(renamed))
	}
	return names
}

var ensemblVersion = regexp.MustCompile(`^(ENS\w+)\.\d+$`)

func withoutVersion(id string) string { return ensemblVersion.ReplaceAllString(id, "$1") }

// called returns the gene that has just this name or ID.
func (g *genes) called(name string) (readout int, found bool) {
	if readout, found = g.exact[name]; !found {
		readout, found = g.byID[withoutVersion(name)]
	}
	return readout, found
}
