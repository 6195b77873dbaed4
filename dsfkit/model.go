package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Model is anything that gives noise-free responses G_t:
//
//   - a *[System], at steady state; [System.Responses] gives it at frequencies;
//   - *[Data] with one replicate, taken to be exact;
//   - a *[Network], or a *[Result] for its selected network.
type Model interface {
	noiseFree() (*Data, error)
}

// LoadModel reads a system as [LoadSystem] does, a result that was saved as
// JSON, or responses as [Load] does.
func LoadModel(file string) (Model, error) { return LoadModelWith(LoadOptions{}, file) }

// LoadModelWith is [LoadModel] with options. With Omega, a system gives its
// responses at those frequencies.
func LoadModelWith(options LoadOptions, file string) (Model, error) {
	if err := options.check([]string{file}); err != nil {
		return nil, err
	}
	reader := newReader(options)
	switch found, err := reader.Model(file); {
	case err != nil:
		return nil, err
	case found.Experiment != nil:
		return asModel(options.derive(found.Experiment))
	case found.Result != nil:
		result, err := decodeResult(file, found.Result)
		return asModel(result, cmp.Or(options.checkUnused(file), err))
	default:
		return systemModel(options, reader, file, found.System)
	}
}

// systemModel returns a system, or with Omega its responses.
func systemModel(o LoadOptions, reader *reading.Reader, file string, read *reading.StateSpace) (Model, error) {
	s := &System{read.Nodes, read.Hidden, read.A, read.B, file}
	if err := (*model.Definition)(s).Complete(read.C, read.D); err != nil || o.Omega == "" {
		return asModel(s, cmp.Or(err, o.checkUnused(file)))
	}
	var grid experiment.Experiment
	o.Omega, o.Weights = "", ""
	err := cmp.Or(o.checkUnused(file), reader.ReadGrid(&grid))
	if err = cmp.Or(err, reader.Blame(experiment.CheckOmega(grid.Omega))); err != nil {
		return nil, err
	}
	d, err := s.Responses(grid.Omega...)
	if err != nil {
		return nil, err
	}
	d.Weights, d.Files, d.Notes = grid.Weights, append(d.Files, reader.Files...), append(d.Notes, grid.Notes...)
	return asModel(d, d.g().Check())
}

func (o LoadOptions) checkUnused(file string) error {
	if !reflect.DeepEqual(o.recorded(), LoadOptions{}) {
		return fmt.Errorf("%s: options for reading responses do not apply to this file; leave them out "+
			"(only a system takes frequencies, and then weights)", file)
	}
	return nil
}

// asModel keeps a nil pointer out of the interface.
func asModel(model Model, err error) (Model, error) {
	if err != nil {
		return nil, err
	}
	return model, nil
}

func responsesOf(model Model) (*Data, error) {
	if model == nil {
		return nil, errors.New("the model is empty; give a system, noise-free responses or the result of Reconstruct")
	}
	return model.noiseFree()
}

func (d *Data) noiseFree() (*Data, error) {
	g, err := d.checked()
	if err == nil {
		g, err = g.Square()
	}
	if err != nil {
		return nil, err
	}
	if g.Replicates() > 1 {
		return nil, g.Errorf("the noise-free G_t is one matrix, and these data have %s; reconstruct them first and give the result instead "+
			`(in a shell, the output of "dsfkit reconstruct --json")`, phrase.Count(g.Replicates(), "replicate"))
	}
	g.Records = nil // which are not exact
	return d.Options.newData(g.Clone()), nil
}

func (r *Result) noiseFree() (*Data, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	g, err := r.Network.plain().Responses()
	if err == nil && r.Data.Design != nil {
		err = g.KeepPushed(r.Data.g())
	}
	if err != nil {
		return nil, err
	}
	d := LoadOptions{}.newData(g)
	d.Weights, d.Warnings = slices.Clone(r.Data.Weights), list.Copy(r.Warnings)
	return orNil(d, d.g().Check())
}

func (n *Network) noiseFree() (*Data, error) {
	d, err := LoadOptions{}.dataOrError(n.plain().Responses())
	if err == nil {
		d.Warnings = list.Copy(n.Warnings)
	}
	return d, err
}

func (s *System) noiseFree() (*Data, error) { return s.Responses() }
