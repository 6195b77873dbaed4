package dsfkit

import (
	"cmp"
	"context"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// CrossValidation says how well samples are predicted by fits that did not see them.
type CrossValidation struct {
	Folds int `json:"folds"`
	// Network scores the default method, and Additive a ridge regression on the doses, which knows no links.
	Network  Accuracy  `json:"network"`
	Additive Accuracy  `json:"additive"`
	Readings []HeldOut `json:"readings"`
	// Warnings are those of the data.
	Warnings []string `json:"warnings,omitempty"`
}

// Accuracy scores predictions over all nodes and samples.
type Accuracy struct {
	// RMSE is the root mean square error, in the units of the responses.
	RMSE        float64 `json:"rmse"`
	Correlation float64 `json:"correlation"`
	// Coverage is the share of the readings that lie within their 95% interval.
	Coverage float64 `json:"coverage"`
}

// HeldOut is one reading, with what each model expected of it.
type HeldOut struct {
	// Fold is counted from 0.
	Fold      int      `json:"fold"`
	Sample    string   `json:"sample"`
	Condition string   `json:"condition"`
	Node      string   `json:"node"`
	Measured  float64  `json:"measured"`
	Network   Estimate `json:"network"`
	Additive  Estimate `json:"additive"`
}

// CrossValidate runs the default method once for each fold, and predicts the samples that the fold holds out.
//
// It holds out whole conditions whose perturbations the others have too: only combinations if there are more than 12, in five
// folds, and up to 12 conditions one at a time. If there are none, it holds out replicates. It stops when ctx is done.
func CrossValidate(ctx context.Context, data *Data, options Options) (*CrossValidation, error) {
	compute := func(ctx context.Context) (*CrossValidation, error) { return crossValidate(ctx, data, options) }
	return remember(ctx, compute, "CrossValidate", data, options)
}

func crossValidate(ctx context.Context, data *Data, options Options) (*CrossValidation, error) {
	options, err := options.withDefaults()
	if err == nil && (options.Method != Auto || options.Rescale) {
		err = option.Errorf("only the default method predicts, and from responses as they were measured; leave out the method and rescaling")
	}
	g, dataErr := data.checked()
	if err = cmp.Or(err, dataErr); err != nil {
		return nil, err
	}
	held, folds, err := reconstruct.CrossValidate(ctx, g, options.plain())
	if err != nil {
		return nil, words.Explain(g, err)
	}
	network, additive, _ := reconstruct.Score(held)
	return &CrossValidation{folds, Accuracy(network), Accuracy(additive), list.Map(held, func(h reconstruct.HeldOut) HeldOut {
		return HeldOut{h.Fold, h.Sample, h.Condition, h.Node, h.Measured, Estimate(h.Network), Estimate(h.Additive)}
	}), list.Copy(g.Warnings)}, nil
}

func (c *CrossValidation) plain() []reconstruct.HeldOut {
	return list.Map(c.Readings, func(h HeldOut) reconstruct.HeldOut {
		return reconstruct.HeldOut{
			Fold: h.Fold, Sample: h.Sample, Condition: h.Condition, Node: h.Node, Measured: h.Measured,
			Network: estimate.Interval(h.Network), Additive: estimate.Interval(h.Additive),
		}
	})
}

// Summary says whether the network predicts better than the additive model.
func (c *CrossValidation) Summary() string {
	if c == nil || len(c.Readings) == 0 {
		return "No cross-validation."
	}
	return words.WithWarnings(words.CrossValidation(c.Folds, c.plain()), c.Warnings)
}

// Tables sets the two models' scores side by side.
func (c *CrossValidation) Tables() []Table {
	if c == nil || len(c.Readings) == 0 {
		return nil
	}
	return []Table{newTable(words.CrossValidationTable(c.plain()), c.Warnings)}
}

// String returns the summary, the table and the warnings.
func (c *CrossValidation) String() string { return inBrief(c) }
