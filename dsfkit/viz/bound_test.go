package viz

import (
	"context"
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func ringBound() *dsfkit.Bound {
	direction := dsfkit.Must(dsfkit.NewDirection([][]float64{{0.3, -1, 0.2}, {0.5, 0.1, -0.4}, {0.8, -0.6, 0.3}}))
	return dsfkit.Must(dsfkit.NoiseBound(dsfkit.Must(datasets.Ring().System()), direction))
}

func surveyOf(model dsfkit.Model, replicates ...int) *dsfkit.Survey {
	return dsfkit.Must(dsfkit.SurveyBoundsWith(context.Background(), model, dsfkit.BoundOptions{Directions: 30, Replicates: replicates}))
}

func TestBoundChartsAreDrawn(t *testing.T) {
	hostile := simulated(hostileNames, 6)
	expectCharts(t, 7, hostileNames[0], ringBound(), dsfkit.Must(dsfkit.WorstBound(hostile)), surveyOf(hostile, 1, 3))
}

func TestSliderMovesThroughTheNoiseLevels(t *testing.T) {
	figure := Structures(ringBound())
	last := len(figure.content.(*stage).frames) - 1
	b := open(t, mustRender(t, figure))
	b.ExpectDrawn(0, true)
	b.DragUntil(`document.querySelector(".dsfkit-figure")`, image.Pt(100, -sliderHeight), image.Pt(-10, -sliderHeight),
		fmt.Sprintf(`document.querySelector(".dsfkit-figure").dataset.frame === "%d"`, last))
	b.ExpectDrawn(0, true)
}

const sliderHeight = 14 // above the figure's bottom

func TestRivalsCrossIntoTheAllowableBandAtTheSeparationRadius(t *testing.T) {
	bound := ringBound()
	for k, f := range Structures(bound).content.(*stage).frames {
		drawn := structureSeries(bound, bound.Levels[k], 1)
		allowed, others := drawn[5].points, drawn[6].points
		crossed := slices.ContainsFunc(others, func(n point) bool {
			return slices.ContainsFunc(allowed, func(a point) bool { return a.x == n.x && a.y > n.y })
		})
		past := bound.Levels[k].Epsilon > bound.Separation.Value()
		if len(allowed) != 8 || len(others) != 34 || crossed != past || strings.Contains(f.Heading, "separation") != past {
			t.Errorf("%s: %d allowable, %d others, crossed %v", f.Heading, len(allowed), len(others), crossed)
		}
	}
}

func TestHistogramAccountsForEveryDirection(t *testing.T) {
	figure := RadiusHistogram(surveyOf(dsfkit.Must(datasets.Ring().System())))
	for _, bars := range figure.content.(*xyPlot).series {
		count := 0.0
		for _, at := range bars.points {
			if at.tip != "" {
				count += at.y
			}
		}
		if count != 30 && !strings.Contains(figure.caption, fmt.Sprintf("For %s, %g hold", bars.name, 30-count)) {
			t.Errorf("%s has %g directions: %s", bars.name, count, figure.caption)
		}
	}
}

func TestBoundsWithoutRadiiShowTheirReasons(t *testing.T) {
	unlinked := dsfkit.Must(dsfkit.NewData(nil, [][]float64{{1, 0}, {0, 1}}))
	for want, item := range map[string]any{
		"infinite": dsfkit.Must(dsfkit.WorstBound(unlinked)), "no true link": surveyOf(unlinked),
		"Invalid bound": (*dsfkit.Bound)(nil), "Invalid survey": &dsfkit.Survey{}, "Invalid system": (*dsfkit.System)(nil),
	} {
		if html := mustRender(t, item); !strings.Contains(html, want) || strings.Contains(html, "<img") {
			t.Errorf("%T gave %.500s", item, html)
		}
	}
}

func TestSharesAndPlansAreDrawn(t *testing.T) {
	hostile := simulated(hostileNames, 6)
	options := dsfkit.PlanOptions{Reconstruct: dsfkit.Options{Method: dsfkit.M2}}
	plan := dsfkit.Must(dsfkit.PlanExperimentWith(t.Context(), dsfkit.Must(datasets.Ring().System()), options))
	expectCharts(t, 2, hostileNames[0], dsfkit.Must(dsfkit.GuaranteedBound(hostile)), plan)
}

func TestReplicateCurveIsOfTheQuantileToPlanBy(t *testing.T) {
	survey := surveyOf(dsfkit.Must(datasets.Ring().System()), 1, 3)
	drawn, want := ReplicateCurve(survey).content.(*xyPlot).series[3].points[1], dsfkit.Must(survey.Sample(dsfkit.Greedy, 3)).Quantiles[0]
	if want.Share != 0.05 || drawn.y != want.Deviation.Value {
		t.Errorf("drawn is %v, and not %v", drawn, want)
	}
}
