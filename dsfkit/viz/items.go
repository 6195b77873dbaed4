package viz

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
)

// add lays out one argument of Show.
func (p *page) add(item any) {
	switch item := item.(type) {
	case *dsfkit.Result:
		p.addResult(item)
	case *dsfkit.Network:
		if p.addFigures(Network(item)); item != nil {
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Data:
		if p.addSummary(item.Summary()); item != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(HeatMap(item))
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Recording:
		if p.addSummary(item.Summary()); item != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(TimeCourses(item))
		}
	case *dsfkit.Study:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addWarnings(item.Warnings)
			p.addFigures(SolvedCurves(item), PathCurves(item))
			p.addTables(item.Tables()...)
		}
	case *dsfkit.System:
		p.addSummary(item.Summary())
		p.addWarnings(item.Warnings())
		if network, err := item.Network(); err == nil {
			p.addFigures(Network(network))
		}
		p.addTables(item.Tables()...)
	case *dsfkit.Bound:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(Margins(item), Structures(item))
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Survey:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(RadiusHistogram(item), ChanceCurve(item), ReplicateCurve(item))
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Comparison:
		if item != nil {
			p.addSummary(item.Summary())
			p.addWarnings(item.Warnings)
		}
		p.addFigures(Comparison(item))
	case *dsfkit.Prediction:
		p.addTables(item.Table())
	case dsfkit.Structures:
		p.addTables(item.Table())
	case dsfkit.Table:
		p.addTables(item)
	case []dsfkit.Table:
		p.addTables(item...)
	case Figure:
		p.addFigures(item)
	default:
		p.addText(fmt.Sprint(item))
	}
}

func (p *page) addResult(r *dsfkit.Result) {
	path := Path(r)
	if p.addSummary(r.Summary()); path.err != nil {
		return
	}
	p.addWarnings(r.Warnings)
	p.addFigures(path)
	if len(r.Network.Omega) > 1 {
		p.addDrawable(Bode(r.Network, nil))
	}
	tables := r.Network.Tables()
	if r.Verdict == nil {
		p.addTables(tables[0], r.DeltaTable(), r.RunnersUpTable())
	} else {
		p.addTables(r.LinkTable())
	}
	if p.addSummary(r.Data.Summary()); !p.whole {
		return
	}
	p.addDrawable(HeatMap(r.Data), Probabilities(r))
	inputs := dsfkit.Table{Title: "Inputs", Header: []string{"file", "SHA-256"}, Note: fmt.Sprintf("Made by dsfkit %s, with seed %d.", r.Version, r.Options.Seed)}
	for _, input := range r.Data.Inputs {
		inputs.Rows = append(inputs.Rows, []string{input.File, input.SHA256})
	}
	p.addTables(append(tables[1:], inputs)...)
}
