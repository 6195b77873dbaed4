package dsfkit

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Warnings says where the system breaks what the method assumes: that it is
// stable, that each input acts on its own node alone, and that G has full rank.
// It also names links that steady-state experiments cannot see.
func (s *System) Warnings() []string {
	model, err := s.model()
	if err != nil {
		return nil
	}
	warnings := s.protocolWarnings(model)
	if !s.Stable() {
		return append(warnings, "The system is not stable, so its responses never settle. Check the signs in A.")
	}
	if data, err := s.Responses(); err == nil && warnings == nil {
		if _, err := data.problem(); err != nil {
			warnings = append(warnings, fmt.Sprintf("G does not have full rank at steady state (%v). Frequency or step responses may still do.", err))
		}
	}
	return append(warnings, s.zeroGainWarnings(model)...)
}

func (s *System) protocolWarnings(model *lti.System) (warnings []string) {
	_, driven := model.Structure()
	if stray := s.offDiagonal(driven); stray != nil {
		warnings = append(warnings, fmt.Sprintf("P is not diagonal: %s. The method takes each perturbation to act on its own node alone, so it will report false links.", describeStray(stray)))
	}
	var missed []string
	for k, name := range s.Nodes {
		if !driven[k][k] {
			missed = append(missed, name)
		}
	}
	if missed != nil {
		warnings = append(warnings, fmt.Sprintf("The input meant for %s does not reach that node directly, so G does not have full rank or the inputs are in another order than the nodes. Check B.", phrase.List(missed)))
	}
	return warnings
}

func describeStray(stray []Link) string {
	cases := make([]string, len(stray))
	for k, link := range stray {
		cases[k] = fmt.Sprintf("the input for %s also acts on %s", link.From, link.To)
	}
	return phrase.List(cases)
}

func (s *System) zeroGainWarnings(model *lti.System) []string {
	q, _, err := model.StructureFunction(0)
	if err != nil {
		return nil
	}
	unseen, _ := model.Structure()
	for i, row := range unseen {
		for j := range row {
			row[j] = row[j] && cmplx.Abs(q[i][j]) < 1e-12
		}
	}
	if !slices.Contains(slices.Concat(unseen...), true) {
		return nil
	}
	return []string{fmt.Sprintf("Steady-state responses cannot show %s, where the steady-state gain is zero. Use frequency or step responses.", listLinks(s.offDiagonal(unseen)))}
}
