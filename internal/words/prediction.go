package words

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Prediction lays out expected responses and readings, with the perturbed nodes marked.
func Prediction(doses map[string]float64, nodes []string, expected, readings []estimate.Interval) Table {
	given := list.Map(slices.Sorted(maps.Keys(doses)), func(node string) string { return node + " × " + phrase.Number(doses[node]) })
	t := Table{Title: "Predicted responses to " + cmp.Or(strings.Join(given, " with "), "no treatment")}
	t.Header = []string{"node", "response", "95% interval", "95% interval of one reading"}
	for i := range min(len(nodes), len(expected), len(readings)) {
		_, perturbed := doses[nodes[i]]
		t.markNext(perturbed)
		t.add(nodes[i], expected[i].Value, interval(expected[i].Low, expected[i].High), interval(readings[i].Low, readings[i].High))
	}
	return t
}

// CrossValidation says whether the network predicts held-out samples better than adding up the perturbations' effects does.
func CrossValidation(folds int, held []reconstruct.HeldOut) string {
	const clearly = 2 // standard errors
	var s sentences
	network, additive, lead := reconstruct.Score(held)
	samples := list.Distinct(list.Map(held, func(h reconstruct.HeldOut) [2]string { return [2]string{h.Condition, h.Sample} }))
	s.addf("Cross-validation held out %s in %s.", phrase.Count(len(samples), "sample"), phrase.Count(folds, "fold"))
	switch ratio := network.RMSE / additive.RMSE; {
	case lead > clearly:
		s.addf("The network earns its keep: its error is %.2f of an additive model's.", ratio)
	case lead < -clearly:
		s.addf("The network predicts worse than an additive model, with %.2f times its error, so doubt its links.", ratio)
	default:
		s.addf("The network predicts about as well as an additive model, so these samples say little for its links.")
	}
	return s.String()
}

// CrossValidationTable sets the scores side by side.
func CrossValidationTable(held []reconstruct.HeldOut) Table {
	t := Table{Title: "Held-out readings", Header: []string{"model", "RMS error", "correlation", "within the 95% interval"}}
	t.Note = "The additive model is a ridge regression on the doses. The error is in the units of the responses."
	network, additive, _ := reconstruct.Score(held)
	for k, score := range []reconstruct.Accuracy{network, additive} {
		t.add([]string{"network", "additive"}[k], score.RMSE, share(score.Correlation), percent(score.Coverage))
	}
	return t
}

// InCycles is the note on a table of responses in qPCR cycles.
const InCycles = "The values are in qPCR cycles: one that is positive is a fall of the level, by half for each cycle."
