package viz

import (
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func TestRecordsAndTheirFitsAreDrawn(t *testing.T) {
	data := dsfkit.Must(datasets.Rig().Load())
	fit := dsfkit.Must(dsfkit.Reconstruct(data))
	bode := Bode(fit.Network, nil)
	expectCharts(t, 3, "zone1", data, dsfkit.Must(fit.Simulate()), bode)
	if gain := bode.content.(*stage).panels[0].content.(*xyPlot); !gain.x.log || gain.series[1].shade == 0 || len(gain.series[3].points) < 3 {
		t.Errorf("want a logarithmic axis, a band and the measured points: %+v", gain)
	}
}
