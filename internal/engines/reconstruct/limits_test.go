package reconstruct

import (
	"maps"
	"testing"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
)

func TestOnlyAConditionThatBlocksAndIsMostlySetAsideLeavesALinkUntested(t *testing.T) {
	design := &responses.Design{}
	for k, action := range []experiment.Action{experiment.Push, experiment.Block} { // both on node 0
		design.Perturbations = append(design.Perturbations, experiment.Perturbation{Targets: []experiment.Target{{Action: action}}})
		doses := []experiment.Dose{{Perturbation: k, Amount: 1}}
		design.Conditions = append(design.Conditions, responses.Condition{Doses: doses, Samples: []string{"first", "second"}})
	}
	got := testsSetAside(design, []responses.Cell{
		{Node: 1, Input: 1}, {Node: 1, Input: 1, Replicate: 1},
		{Node: 2, Input: 1},                                    // one replicate of two
		{Node: 3, Input: 0}, {Node: 3, Input: 0, Replicate: 1}, // under the push
	})
	if !maps.Equal(got, map[search.Link]bool{{From: 0, To: 1}: true}) {
		t.Error(got)
	}
}
