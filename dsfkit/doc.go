// Package dsfkit finds who acts on whom among measured nodes, from their noisy
// responses to a perturbation of each node in turn. It implements the robust
// reconstruction of dynamical structure functions by Hayden, Yuan and
// Gonçalves. In a notebook:
//
//	data := dsfkit.Must(dsfkit.Load("knockdowns.csv"))
//	fit := dsfkit.Must(dsfkit.Reconstruct(data))
//	viz.Show(fit)
//
// [LoadWith] and [ReconstructWith] take options. A [Result] can be saved, compared
// with a known network, and asked to predict. [Fit] evaluates one network of
// your own choosing, and [AllStructures] every network of a few nodes.
//
// [GuaranteedBound] says how much noise of any pattern a [Model] can bear, [NoiseBound] of a given one,
// and [SurveyBounds] of random ones. [PlanExperiment] says how many replicates it takes to find its links.
//
// A [System] is a state-space model to [Simulate], and [RunStudy] counts how often
// each method recovers simulated networks. In a notebook the costly calls are remembered, so a var may hold a result.
//
// The model is Y = QY + PU. Q[i][j] is the direct effect of node j on node i,
// which is the link j → i; it may pass through hidden states, but through no
// other measured node. P is diagonal: the effect of each perturbation on its own
// node. δ is the distance between the data and the best model with a given set
// of links.
//
// Inputs are never changed. Results print with fmt.Println, and survive
// encoding/json and encoding/gob whole.
package dsfkit
