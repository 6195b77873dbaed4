package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// fromFrames fills the data, or only its Origin if the frames are a recording.
func (l *loader) fromFrames(d *Data, frames []*table.Frame) (*Recording, error) {
	settings, err := l.settings()
	if err != nil {
		return nil, err
	}
	var readings []*reading.Reading
	var tables []*table.Table
	for _, frame := range frames {
		read, err := settings.Read(frame)
		if err != nil {
			return nil, err
		}
		if readings = append(readings, read); (read.Table == nil) != (readings[0].Table == nil) || read.OverTime != readings[0].OverTime {
			return nil, fmt.Errorf("%s: this and %s are not both steady-state data, time courses or frequency responses; load one kind at a time", frame.File, frames[0].File)
		}
		tables = append(tables, read.Table)
	}
	l.account(frames...)
	if tables[0] == nil {
		return l.fromSeries(d, readings, settings)
	}
	return nil, l.fromTables(d, tables, settings)
}

// designName is how GeneSPIDER's P is called, as a file, a sheet or a variable.
var designName = regexp.MustCompile(`^(P|(?i:design|perturbations?))([_ .-].*)?$|[_ .-]P$`)

// takeDesign finds a design beside one table of measurements.
func takeDesign(tables []*table.Table) (rest []*table.Table, design *table.Table) {
	for k, t := range tables {
		isSquare := len(t.Values) == len(t.Values[0])
		if len(tables) == 2 && (designName.MatchString(t.Title) && !designName.MatchString(tables[1-k].Title) && sparse(t.Values) || !isSquare && reading.IsDesign(t.Values)) {
			return tables[1-k : 2-k], t
		}
	}
	return tables, nil
}

func sparse(rows [][]float64) bool {
	return 2*len(slices.DeleteFunc(slices.Concat(rows...), func(x float64) bool { return x == 0 })) <= len(rows)*len(rows[0])
}

func (l *loader) fromTables(d *Data, tables []*table.Table, settings reading.Settings) error {
	if l.Omega != "" || l.Weights != "" {
		return d.blame(errors.New("this is steady-state data, so frequencies and weights do not apply; give frequency responses as an array, or as a long table with a column called omega"))
	}
	if settings.Design == nil {
		tables, settings.Design = takeDesign(tables)
	}
	set, err := reading.Gather(tables, settings)
	if err != nil {
		return err
	}
	if l.Average {
		set.Average()
	}
	d.takeAccount(set.Account)
	if d.Weights = []float64{1}; set.HasControl {
		d.Transform = cmp.Or(l.Transform, Difference)
	} else if l.Transform != "" {
		return d.blame(fmt.Errorf("the %s transform needs levels with a control, and none was found; name one with %s or %s",
			l.Transform, phrase.Option("control-label", "ControlLabel"), phrase.Option("control", "Control")))
	}
	d.Responses = [][]Matrix{{unmeasured(len(d.Nodes), false)}}
	for j, replicates := range set.Replicates {
		for k, e := range replicates {
			if k == d.replicates() {
				d.Responses[0] = append(d.Responses[0], unmeasured(len(d.Nodes), false))
			}
			if err := d.setExperiment(k, j, e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *Data) takeAccount(account reading.Account) {
	d.Nodes, d.Hidden, d.Unused, d.Notes, d.Warnings = account.Nodes, account.Hidden, account.Unused, account.Notes, account.Warnings
}

func unmeasured(size int, isComplex bool) Matrix {
	return newMatrix(size, isComplex, func(_, _ int) complex128 { return complex(math.NaN(), 0) })
}

func (d *Data) setExperiment(replicate, input int, e reading.Experiment) (err error) {
	if e.Strength == 0 {
		return fmt.Errorf("%s: its strengths cancel; do not average perturbations of opposite sign", e.Place)
	}
	if e.Control != nil && d.Control == nil && !slices.ContainsFunc(e.Control, math.IsNaN) {
		d.Control = e.Control
	}
	for i, value := range e.Values {
		if e.Control != nil {
			if value, err = d.Transform.apply(value, e.Control[i]); err != nil {
				return fmt.Errorf("%s: node %s has level %g and control %g, and %w", e.Place, d.Nodes[i], e.Values[i], e.Control[i], err)
			}
		}
		d.Responses[0][replicate].Re[i][input] = value / e.Strength
	}
	return nil
}
