package dsfkit

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/engines/study"
	"github.com/dsfkit/dsf/internal/experiment"
)

// RandomOptions describe a random system. The zero value has three nodes.
type RandomOptions struct {
	// Nodes names the nodes. Without names, Size gives their number.
	Nodes []string
	Size  int
	// Links is the structure. If it is nil, each link is present with probability
	// Degree/p, where Degree is 2 by default.
	Links  []Link
	Degree float64
	// MostHidden caps the number of links that pass through a hidden state. The
	// default is 3, and a negative number means none.
	MostHidden int
	// Gains have either sign and a magnitude between these. The default is 0.2 to
	// 1 for up to three nodes, and 0.2 to 0.7 for more.
	MinGain, MaxGain float64
	Seed             uint64
}

// RandomSystem draws a system in which every state decays at rate 1. It draws
// gains and hidden states until every pole has a real part below −0.05.
func RandomSystem(options RandomOptions) (*System, error) {
	o := options
	if err := cmp.Or(checkCount("size", o.Size, maxStates/2), checkRange("degree", o.Degree, 0, maxStates),
		checkRange("the least gain", o.MinGain, 0, 1e6), checkRange("the greatest gain", o.MaxGain, 0, 1e6)); err != nil {
		return nil, err
	}
	d := &Data{Nodes: slices.Clone(o.Nodes)}
	if d.Nodes == nil {
		d.Nodes = experiment.DefaultNames(cmp.Or(o.Size, 3))
	}
	usual := study.FamilyFor(len(d.Nodes))
	family := lti.Family{MostHidden: min(cmp.Or(o.MostHidden, usual.MostHidden), maxStates/2), MinGain: cmp.Or(o.MinGain, usual.MinGain), MaxGain: cmp.Or(o.MaxGain, usual.MaxGain)}
	if o.Size != 0 && o.Size != len(d.Nodes) || family.MinGain > family.MaxGain {
		return nil, fmt.Errorf("%w: there are %d nodes for a size of %d, and gains from %g to %g; give names or a size, and the lesser gain first", ErrOption, len(d.Nodes), o.Size, family.MinGain, family.MaxGain)
	}
	if err := d.checkNodes(); err != nil {
		return nil, err
	}
	structure, err := d.structure(o.Links)
	if err != nil {
		return nil, err
	}
	if o.Links == nil {
		structure = lti.RandomStructure(rand.New(rand.NewPCG(o.Seed, linkStream)), len(d.Nodes), cmp.Or(o.Degree, 2))
	}
	a, err := family.Draw(rand.New(rand.NewPCG(o.Seed, systemStream)), structure)
	if err != nil {
		return nil, fmt.Errorf("no stable system turned up for this structure with gains from %g to %g; lower MaxGain, or use fewer links", family.MinGain, family.MaxGain)
	}
	return NewSystem(d.Nodes, a, nil)
}
