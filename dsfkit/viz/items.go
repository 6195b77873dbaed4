package viz

import (
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// add lays out one argument of Show.
func (p *page) add(item any) {
	switch item := item.(type) {
	case *dsfkit.Result:
		p.addResult(item)
	case *dsfkit.Network:
		if p.addFigure(Network(item)); item != nil {
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Data:
		p.addData(item)
	case *dsfkit.Recording:
		p.addSummary(item)
		p.addSection(nil, TimeCourses(item))
	case *dsfkit.System:
		p.addSummary(item)
		network, _ := item.Network() // without one, its figure is left out
		p.addSection(item.Tables(), Network(network))
	case *dsfkit.Simulation:
		p.addAnswer(item, Simulated(item))
	case *dsfkit.Study:
		p.addSummary(item)
		p.addSection(item.Tables(), SolvedCurves(item), PathCurves(item))
	case *dsfkit.Guarantee:
		p.addAnswer(item, Shares(item))
	case *dsfkit.Plan:
		p.addAnswer(item, PlanCurve(item))
	case *dsfkit.Bound:
		p.addAnswer(item, Margins(item), Structures(item))
	case *dsfkit.Survey:
		p.addAnswer(item, ReplicateCurve(item), ChanceCurve(item), RadiusHistogram(item))
	case *dsfkit.CrossValidation:
		p.addAnswer(item, HeldOut(item))
	case *dsfkit.ContextComparison:
		p.addAnswer(item)
	case *dsfkit.Comparison:
		if item != nil {
			p.addSummary(item)
		}
		p.addFigure(Comparison(item))
	case Figure:
		p.addFigure(item)
	case Title:
		p.write(`<h2 style="margin:0.8em 0 0.2em">%s</h2>`+"\n", string(item))
	default:
		p.addOther(item)
	}
}

// addOther is for tables, and for what other packages make.
func (p *page) addOther(item any) {
	switch item := converted(item).(type) {
	case Figure:
		p.addFigure(item)
	case dsfkit.Table:
		p.addTables(item)
	case []dsfkit.Table:
		p.addTables(item...)
	case *dsfkit.Predictions:
		p.addTables(item.Tables()...)
	default:
		p.write(`<pre style="margin:0.6em 0;white-space:pre-wrap">%s</pre>`+"\n", fmt.Sprint(item))
	}
}

// converted makes a table or a figure of what would otherwise print as a dump.
func converted(item any) any {
	if isNil(item) {
		return item
	}
	switch item := item.(type) {
	case interface{ Table() dsfkit.Table }:
		return item.Table()
	case []dsfkit.Candidate:
		return (&dsfkit.LinkList{Links: item}).Table()
	case []dsfkit.Effect:
		row := func(e dsfkit.Effect) []string {
			return []string{e.From, e.To, export.Effect(e.Weight), phrase.Number(e.Weight)}
		}
		return dsfkit.Table{Title: "Links", Header: []string{"from", "to", "effect", "weight"}, Rows: list.Map(item, row)}
	case []dsfkit.Link:
		row := func(link dsfkit.Link) []string { return []string{link.From, link.To} }
		return dsfkit.Table{Title: "Links", Header: []string{"from", "to"}, Rows: list.Map(item, row)}
	case mat.Matrix:
		return matrixTable(item)
	case *plot.Plot:
		return plotFigure(item)
	case goChart:
		return chartFigure(item)
	}
	return item
}

func isNil(item any) bool {
	v := reflect.ValueOf(item)
	return v.Kind() == reflect.Pointer && v.IsNil()
}

// addData shows a record of inputs as it is, and not the G that was estimated from it.
func (p *page) addData(data *dsfkit.Data) {
	if p.addSummary(data); data != nil && len(data.Runs) > 0 && !data.Runs[0].AtRest {
		p.addSection(nil, Runs(data))
	} else {
		p.addSection(data.Tables(), HeatMap(data))
	}
}

func (p *page) addResult(r *dsfkit.Result) {
	p.addSummary(r)
	tables := r.Tables()
	if tables == nil {
		return
	}
	// P is left to a report.
	isP := func(t dsfkit.Table) bool { return t.Title == r.Network.Tables()[1].Title }
	if r.Verdict == nil {
		p.addSection(nil, Path(r))
	} else if p.addSection(nil, Ranking(r)); hasCorner(r) {
		p.addSection(nil, DeltaCurve(r))
	}
	p.addSection(list.Filter(tables, func(t dsfkit.Table) bool { return !isP(t) }), Bode(r.Network, nil))
	if p.addSummary(r.Data); p.whole {
		simulation, _ := r.Simulate() // without one, its figure is left out
		p.addSection(list.Filter(tables, isP), Simulated(simulation), HeatMap(r.Data), Probabilities(r), FittedResponses(r), Residuals(r))
	}
}
