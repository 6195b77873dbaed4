package dsfkit_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func TestLinksAreChosenByProbabilityNodeAndSign(t *testing.T) {
	fit := must(dsfkit.Reconstruct(must(datasets.Ring().Load()))) // x1 → x2 → x3 ⊣ x1
	fit.Links[3].Score = 0.4
	for filter, want := range map[dsfkit.LinkFilter]int{
		{}: 3, {MinProbability: 0.9}: 3, {MinProbability: 0.4}: 4, {Node: "x1"}: 2, {From: "x1"}: 1, {From: "x1", To: "x3"}: 0,
		{Sign: -1}: 1, {Sign: 1, Node: "x2"}: 2, {Sign: 1, MinProbability: 0.4}: 2,
	} {
		if chosen := must(fit.Filter(filter)); len(chosen.Links) != want || len(chosen.Table().Rows) != want {
			t.Errorf("%+v gives %v", filter, chosen)
		}
	}
	expectError(t, errorOf(fit.Filter(dsfkit.LinkFilter{To: "X1"})), `no node "X1"`, "x1, x2")
	expectError(t, errorOf(fit.Filter(dsfkit.LinkFilter{MinProbability: math.NaN()})), "from 0 to 1")
	paper := must(dsfkit.ReconstructWith(t.Context(), fit.Data, dsfkit.Options{Method: dsfkit.M2}))
	expectError(t, errorOf(paper.Filter(dsfkit.LinkFilter{MinProbability: 0.9})), "no probabilities")
}

func ExampleResult_Filter() {
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Ring().Load())))
	for _, link := range dsfkit.Must(fit.Filter(dsfkit.LinkFilter{MinProbability: 0.9, Sign: -1})).Links {
		fmt.Println(link.From, "inhibits", link.To)
	}
	// Output: x3 inhibits x1
}
