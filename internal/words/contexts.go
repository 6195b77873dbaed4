package words

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Contexts says which links differ between them.
func Contexts(contexts []string, all []reconstruct.Difference) string {
	var s sentences
	likely := list.Filter(all, func(d reconstruct.Difference) bool { return d.Probability > 0.5 })
	if likely == nil {
		s.addf("No link is more likely than not to differ between %s.", phrase.List(contexts))
	} else {
		s.addf("More likely than not to differ between %s: %s.", phrase.List(contexts),
			experiment.ListLinks(list.Map(likely, func(d reconstruct.Difference) experiment.Link { return d.Link })))
	}
	s.addf("A link that is found in one context and merely not seen in another is no evidence of a difference.")
	return s.String()
}

// ContextTable shows the links that may differ.
func ContextTable(contexts []string, all []reconstruct.Difference) Table {
	const mostUnlikely = 20
	t := Table{Title: "Links that differ between contexts"}
	t.Header = slices.Concat([]string{"from", "to", "probability of a difference"}, contexts)
	t.Note = "Each context has the link's probability there, and in brackets its weight if it was selected."
	for _, d := range all {
		if d.Probability < reconstruct.LeastDoubt || len(t.Rows)-len(t.Marked) >= mostUnlikely {
			break
		}
		t.markNext(d.Probability > 0.5)
		t.add(d.From, d.To, share(d.Probability), list.Map(d.Findings, func(f reconstruct.Finding) string {
			if f.Weight.Value == 0 {
				return fmt.Sprintf("%.2f", f.Probability)
			}
			return fmt.Sprintf("%.2f (%.2g)", f.Probability, f.Weight.Value)
		}))
	}
	return t.orElse("None has a probability of 0.1 or more.")
}
