package reading

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// cellColumnNames has the usual labels for each role, the likeliest first.
var cellColumnNames = map[string][]*regexp.Regexp{
	perturbedRole: {
		labelled(`(guide|s?grna|perturbed|perturbation)?[ _.-]?target(ed)?s?([ _.-]?genes?)?([ _.-]?symbol)?|gene[ _.-]?targets?|perturbed`),
		labelled(`perturbations?|pert|genes?([ _.-]?symbol)?|knock[ _.-]?(down|out)|ko|kd`),
		labelled(`condition|label`),
	},
	guideRole: {
		labelled(`(guide|s?g[ _.-]?rna|guide[ _.-]?rna|protospacer)s?([ _.-]?(ids|identity|calls?|assignment))?|feature[ _.-]?call|` +
			`sg[ _.-]?id([ _.-]?ab)?|reagent|construct`),
	},
	batchRole: {
		labelled(`batch`), labelled(`gem[ _.-]?(group|well)|lane|channel|library`), labelled(batchNames),
		labelled(`sample|orig[ _.]ident`), roleNames[replicateRole],
	},
	contextRole: {groupNames[contextRole], labelled(`treatment|time([ _.-]?point)?`)},
}

// usedLevels lists the labels that some cell has.
func usedLevels(a *countfile.Annotation) []string {
	if a == nil {
		return nil
	}
	isUsed := make([]bool, len(a.Levels))
	for _, code := range a.Codes {
		isUsed[code] = true
	}
	return list.Pick(a.Levels, list.Indices(len(isUsed), func(k int) bool { return isUsed[k] }))
}

func varies(a *countfile.Annotation) bool { return list.Count(usedLevels(a), isLabel) > 1 }

func columnNames(columns []*countfile.Annotation) string {
	return phrase.List(list.Map(columns, func(a *countfile.Annotation) string { return a.Name }))
}

// free lists the columns that have no role.
func (c *capture) free() (columns []*countfile.Annotation) {
	for k := range c.Annotations {
		columns = append(columns, &c.Annotations[k])
	}
	return list.Without(columns, slices.Collect(maps.Values(c.columns)))
}

// candidates lists the free columns that are called as one with a role would be, and that tell cells apart.
func (s settings) candidates(c *capture, role string) (columns []*countfile.Annotation) {
	for _, names := range cellColumnNames[role] {
		columns = append(columns, list.Filter(c.free(), func(a *countfile.Annotation) bool {
			return names.MatchString(a.Name) && !slices.Contains(s.Ignore, a.Name) && varies(a)
		})...)
	}
	return list.Distinct(columns)
}

// chooseColumns finds those of the target, the guide and the batch, and says which they are.
func (r *Reader) chooseColumns(c *capture, labels *guideLabels) error {
	c.columns = map[string]*countfile.Annotation{}
	all := c.free()
	for _, role := range slices.Sorted(maps.Keys(r.Columns)) {
		k := slices.IndexFunc(all, func(a *countfile.Annotation) bool { return a.Name == r.Columns[role] })
		if k < 0 {
			return fmt.Errorf("%s: the cells have no column of labels called %q; give %s one of %s",
				c.name, r.Columns[role], columnOption, columnNames(all))
		}
		c.columns[role] = all[k]
	}
	if guides := r.candidates(c, guideRole); c.columns[guideRole] == nil && guides != nil {
		c.columns[guideRole] = guides[0]
	}
	if c.columns[perturbedRole] == nil {
		if err := r.chooseTargetColumn(c, labels); err != nil {
			return err
		}
	}
	said := []string{"targets from " + c.columns[perturbedRole].Name}
	if guides := cmp.Or(c.columns[guideRole], c.columns[perturbedRole]); guides != c.columns[perturbedRole] {
		said = append(said, "guides from "+guides.Name)
	}
	if r.chooseBatchColumn(c); c.columns[batchRole] != nil {
		said = append(said, fmt.Sprintf("%d batches from %s", len(usedLevels(c.columns[batchRole])), c.columns[batchRole].Name))
	}
	r.Notef("%s: %s. %s names other columns.", c.name, phrase.List(said), columnOption)
	if mixed := r.candidates(c, contextRole); mixed != nil && c.columns[contextRole] == nil {
		r.Guessf("%s: cells that differ in %s were pooled. Name such a column as the context or the batch with %s, or accept that with %s.",
			c.name, columnNames(mixed), columnOption, ignoreOption)
	}
	return nil
}

// chooseTargetColumn takes the likely column that names most genes.
func (r *Reader) chooseTargetColumn(c *capture, labels *guideLabels) error {
	named := func(a *countfile.Annotation) int { return labels.targetsAmong(usedLevels(a)) }
	likely := r.candidates(c, perturbedRole)
	namesGenes := func(a *countfile.Annotation) bool { return named(a) > 0 }
	if guides := c.columns[guideRole]; guides != nil && !slices.ContainsFunc(likely, namesGenes) {
		likely = append([]*countfile.Annotation{guides}, likely...)
	}
	if likely != nil {
		c.columns[perturbedRole] = slices.MaxFunc(likely, func(a, b *countfile.Annotation) int { return named(a) - named(b) })
		return nil
	}
	hint := "the columns are " + columnNames(c.free())
	if others := list.Filter(c.free(), namesGenes); others != nil {
		hint = "genes are named in " + columnNames(others)
	}
	return fmt.Errorf("%s: no column has a usual label for the cells' targets, such as target_gene or perturbation; name it with %s (%s)",
		c.name, phrase.Option("column perturbed=LABEL", "Columns"), hint)
}

// chooseBatchColumn passes over one that splits the cells too finely to leave controls in each batch.
func (r *Reader) chooseBatchColumn(c *capture) {
	const fewestCells = 20
	if c.columns[batchRole] != nil {
		return
	}
	likely := r.candidates(c, batchRole)
	if wells := gemWells(c.Barcodes); varies(wells) {
		likely = append(likely, wells)
	}
	for _, a := range likely {
		if c.columns[batchRole] == nil && fewestCells*len(usedLevels(a)) <= len(c.Barcodes) {
			c.columns[batchRole] = a
		}
	}
	if rest := list.Without(likely, []*countfile.Annotation{c.columns[batchRole]}); rest != nil {
		r.Notef("%s: not taken for batches: %s.", c.name, columnNames(rest))
	}
}

// gemWells reads the numbers with which cellranger aggr ends the barcodes of each run.
func gemWells(barcodes []string) *countfile.Annotation {
	var wells index[string]
	codes := list.Map(barcodes, func(barcode string) int32 {
		sequence, well, _ := strings.Cut(barcode, "-")
		if strings.Trim(sequence, "ACGT") != "" {
			well = ""
		}
		return int32(wells.of(well))
	})
	return &countfile.Annotation{Name: "the barcodes' endings", Factor: table.Factor{Levels: wells.keys, Codes: codes}}
}
