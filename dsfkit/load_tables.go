package dsfkit

import (
	"cmp"
	"fmt"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/phrase"
	"github.com/dsfkit/dsf/internal/table"
)

func (d *Data) fillFromTables(tables []*table.Table, o LoadOptions) error {
	set, err := o.gather(tables)
	if err != nil {
		return err
	}
	if o.Average {
		set.Average()
	}
	d.Nodes, d.Notes, d.Warnings, d.Weights = set.Nodes, set.Notes, set.Warnings, []float64{1}
	if set.HasControl {
		d.Transform = cmp.Or(o.Transform, Difference)
	} else if o.Transform != "" {
		return d.blame(fmt.Errorf("the %s transform needs levels with a control, and none was found; name one with %s or %s",
			o.Transform, phrase.Option("control-label", "ControlLabel"), phrase.Option("control", "Control")))
	}

	matrices := make([]Matrix, len(set.Replicates[0]))
	for k := range matrices {
		matrices[k] = newMatrix(len(d.Nodes), false, func(_, _ int) complex128 { return 0 })
	}
	for j, replicates := range set.Replicates {
		if len(replicates) != len(matrices) {
			return d.blame(fmt.Errorf("%s has %s and %s has %d, and unequal numbers are not supported; leave the extra ones out, or use %s",
				d.Nodes[j], phrase.Count(len(replicates), "replicate"), d.Nodes[0], len(matrices), phrase.Option("average", "Average")))
		}
		for k, e := range replicates {
			for i, value := range e.Values {
				if set.HasControl {
					if value, err = d.Transform.apply(value, e.Control[i]); err != nil {
						return fmt.Errorf("%s: node %s has level %g and control %g, and %w", e.Place, d.Nodes[i], e.Values[i], e.Control[i], err)
					}
				}
				matrices[k].Re[i][j] = value
			}
		}
	}
	d.Responses = [][]Matrix{matrices}
	return nil
}

func (o LoadOptions) gather(tables []*table.Table) (*experiment.Set, error) {
	if o.Omega != "" || o.Weights != "" {
		return nil, fmt.Errorf("%s: a table holds steady-state data, so frequencies and weights do not apply; save frequency responses as a .npy array", tables[0].File)
	}
	settings := experiment.Settings{Rows: string(o.Rows), ControlLabel: o.ControlLabel, Perturbs: o.Perturbs}
	if o.Control != "" {
		var err error
		if settings.Control, _, err = o.read(o.Control); err != nil {
			return nil, err
		}
		if settings.Control == nil {
			return nil, fmt.Errorf("%s: a control must be a table; save it as CSV or TSV", o.Control)
		}
	}
	return experiment.Gather(tables, settings)
}
