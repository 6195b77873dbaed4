package dsfkit

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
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
	l := &loader{LoadOptions: options}
	content, err := l.readFile(file)
	if err = cmp.Or(options.check([]string{file}), err); err != nil {
		return nil, err
	}
	var system *System
	if isJSON(file, content) {
		var probe struct{ Network json.RawMessage }
		if err := jsonfile.Decode(file, content, &probe); err != nil {
			return nil, err
		}
		if result := (&Result{}); probe.Network != nil {
			return asModel(result, cmp.Or(l.checkUnused(file), jsonfile.Decode(file, content, result)))
		}
		system, err = parseSystem(file, content)
	} else {
		var s source
		if s, err = l.parse(file, content); err == nil {
			system, err = systemAmong(s)
		}
		if system == nil && err == nil {
			return asModel(l.data([]source{s}))
		}
	}
	if err != nil || l.Omega == "" {
		return asModel(system, cmp.Or(err, l.checkUnused(file)))
	}
	return asModel(l.responsesOf(system))
}

func (o LoadOptions) checkUnused(file string) error {
	if !reflect.DeepEqual(o.recorded(), LoadOptions{}) {
		return fmt.Errorf("%s: options for reading responses do not apply to this file; leave them out (only a system takes frequencies, and then weights)", file)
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

// responsesOf takes the frequencies and their weights from files.
func (l *loader) responsesOf(s *System) (*Data, error) {
	grid, rest := &Data{}, l.LoadOptions
	rest.Omega, rest.Weights = "", ""
	if err := cmp.Or(rest.checkUnused(s.File), l.readGrid(grid)); err != nil {
		return nil, err
	}
	if err := checkOmega(grid.Omega); err != nil {
		return nil, grid.blame(err)
	}
	d, err := s.Responses(grid.Omega...)
	if err != nil {
		return nil, err
	}
	d.Weights, d.Files, d.Notes = grid.Weights, slices.Concat(d.Files, grid.Files), slices.Concat(d.Notes, grid.Notes)
	return d.completed()
}

func responsesOf(model Model) (*Data, error) {
	if model == nil {
		return nil, errors.New("the model is empty; give a system, noise-free responses or the result of Reconstruct")
	}
	return model.noiseFree()
}

func (d *Data) noiseFree() (*Data, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	if d.replicates() > 1 {
		return nil, d.blame(fmt.Errorf(`the noise-free G_t is one matrix, and these data have %s; reconstruct them first and give the result instead (in a shell, the output of "dsfkit reconstruct --json")`, phrase.Count(d.replicates(), "replicate")))
	}
	return d.clone(), nil
}

func (r *Result) noiseFree() (*Data, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	d, err := r.Network.noiseFree()
	if err != nil {
		return nil, err
	}
	d.Weights = slices.Clone(r.Data.Weights)
	return d.completed()
}

// noiseFree returns G = (I − Q)⁻¹P.
func (n *Network) noiseFree() (*Data, error) {
	if n == nil || len(n.Nodes) < 2 || len(n.P) != len(n.Nodes) {
		return nil, errors.New("the network is empty, or lacks an entry of P for each node; take it from a result's Network field, or from Fit")
	}
	d := &Data{Nodes: slices.Clone(n.Nodes), Omega: slices.Clone(n.Omega), Damping: n.Damping, Weights: trapezoidWeights(n.Omega)}
	d.Notes = []string{"Computed from a network's Q and P, taken to be exact."}
	links, err := d.distinctIndices(n.links())
	if err != nil {
		return nil, err
	}
	count := len(d.Weights)
	if slices.ContainsFunc(n.P, func(p Spectrum) bool { return len(p) != count }) || slices.ContainsFunc(n.Effects, func(e Effect) bool { return len(e.Q) != count }) {
		return nil, fmt.Errorf("each entry of the network's Q and P needs %s, one per frequency; take the network from a result, or from Fit", phrase.Count(count, "value"))
	}
	for f := range count {
		loop, inputs := make([][]complex128, len(n.Nodes)), make([][]complex128, len(n.Nodes))
		for i := range loop {
			loop[i], inputs[i] = make([]complex128, len(loop)), make([]complex128, len(loop))
			loop[i][i], inputs[i][i] = 1, n.P[i][f]
		}
		for k, link := range links {
			loop[link.To][link.From] = -n.Effects[k].Q[f]
		}
		g, ok := linalg.SolveSquare(loop, inputs)
		if !ok {
			return nil, fmt.Errorf("the network's responses are infinite%s, since a feedback loop has a gain of 1; change a weight in that loop", d.atFrequency(f))
		}
		d.Responses = append(d.Responses, []Matrix{plainMatrix(g)})
	}
	return d.completed()
}
