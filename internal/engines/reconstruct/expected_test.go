package reconstruct

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
)

func TestPathsThroughUnmeasuredNodesBecomeLinks(t *testing.T) {
	g := &responses.G{Nodes: []string{"A", "B", "C"}, Design: &responses.Design{Perturbations: []experiment.Perturbation{{Name: "EGF"}}}}
	var network []Expectation
	for line := range strings.Lines(`egf r 1 1
		r a 1 -1
		A x 0.5 -1
		x y 1 -1
		y x 1 1
		y B 1 1
		B u 1 1
		B v 1 -1
		u C 1 1
		v C 1 1
		C w 1 1
		w A 1 1
		C A -1 0`) {
		var e Expectation
		if _, err := fmt.Sscan(line, &e.From, &e.To, &e.Belief, &e.Sign); err != nil {
			t.Fatal(err)
		}
		network = append(network, e)
	}
	reduced, err := reduce(g, network)
	var got []string
	for _, e := range reduced {
		got = append(got, fmt.Sprint(e.Link, e.Belief, e.Sign))
	}
	if want := "C → A -1 0; A → B 0.5 1; B → C 1 0; EGF → A 1 -1"; err != nil || strings.Join(got, "; ") != want {
		t.Errorf("got %q, %v; want %s", got, err, want)
	}
}

func TestOnlyEvidenceOnBothSidesMakesADifference(t *testing.T) {
	found := func(weight, reach float64) Finding {
		return Finding{1, estimate.NewInterval(weight, weight-reach, weight+reach)}
	}
	for name, c := range map[string]struct {
		first, second Finding
		differs       bool
	}{
		"ruled out in one": {found(1, 0.1), Finding{}, true},
		"other sign":       {found(1, 0.1), found(-1, 0.1), true},
		"other weight":     {found(1, 0.05), found(0.3, 0.05), true},
		"alike":            {found(1, 0.1), found(0.9, 0.1), false},
		"vague weights":    {found(1, 0.9), found(0.4, 0.9), false},
		"untested in one":  {found(1, 0.1), Finding{Probability: 0.1}, false},
		"absent in both":   {Finding{}, Finding{}, false},
	} {
		links := []experiment.Link{{From: "a", To: "b"}}
		contexts := []map[experiment.Link]Finding{{links[0]: c.first}, {links[0]: c.second}}
		for k := range 20 { // other pairs, which set the prior at about a tenth
			links = append(links, experiment.Link{From: "c", To: fmt.Sprint(k)})
			contexts[0][links[k+1]], contexts[1][links[k+1]] = Finding{Probability: 0.07}, Finding{Probability: 0.07}
		}
		for _, d := range Differences(links, contexts) {
			if d.From == "a" && (d.Probability > 0.5 != c.differs || math.Abs(d.Probability-0.5) < 0.2) {
				t.Errorf("%s: %.2f", name, d.Probability)
			}
		}
	}
}
