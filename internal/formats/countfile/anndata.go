package countfile

import (
	"cmp"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/hdf5"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

//go:embed anndata.py
var script string

// description is what the script says of a file.
type description struct {
	Barcodes    []string
	Layers      []layer
	Annotations []struct {
		Name   string
		Levels []string
		Codes  []byte // 32 bits each, little-endian
	}
}

type layer struct {
	Name              string
	Names, IDs, Kinds []string
	// Stray is one of its first values that is no count, if there is any.
	Stray  string
	Stored int
}

// ReadHDF5 reads the labels of an AnnData or Cell Ranger file, at a path on the disk. Unless a layer is named, it finds the raw counts.
func ReadHDF5(file, path, layerName string) (*Matrix, error) {
	var d description
	if err := hdf5.Run(script, func(output io.Reader) error { return json.NewDecoder(output).Decode(&d) }, path); err != nil {
		return nil, phrase.Blame(err, file)
	}
	l, err := d.choose(layerName)
	if err != nil {
		return nil, phrase.Blame(err, file)
	}
	m := &Matrix{File: file, Layer: l.Name, Barcodes: d.Barcodes, Names: l.Names, IDs: l.IDs, Kinds: l.Kinds, Stored: l.Stored}
	for _, a := range d.Annotations {
		codes := make([]int32, len(m.Barcodes))
		if _, err := binary.Decode(a.Codes, binary.LittleEndian, codes); err != nil {
			return nil, phrase.Blame(err, file)
		}
		m.Annotations = append(m.Annotations, Annotation{a.Name, table.Factor{Levels: a.Levels, Codes: codes}})
	}
	m.stream = func(use func([]Entry) error) error {
		return hdf5.Run(script, func(output io.Reader) error { return m.decode(output, use) }, path, l.Name)
	}
	return m, nil
}

var (
	countsName     = regexp.MustCompile(`(?i)^layers/(raw|umis?|(raw|umi)?[ _.-]?counts?([ _.-]?(raw|rna))?)$`)
	variableOption = phrase.Option("variable NAME", "Variables")
)

func (d *description) choose(name string) (layer, error) {
	names := phrase.List(list.Map(d.Layers, func(l layer) string { return l.Name }))
	usual := list.Filter(d.Layers, func(l layer) bool { return countsName.MatchString(l.Name) })
	usual = append(usual, list.Filter(d.Layers, func(l layer) bool { return !strings.HasPrefix(l.Name, "layers/") })...)
	if name != "" {
		usual = list.Filter(d.Layers, func(l layer) bool { return slices.Contains([]string{name, "layers/" + name, name + "/X"}, l.Name) })
	}
	if k := slices.IndexFunc(usual, func(l layer) bool { return l.Stray == "" }); k >= 0 {
		return usual[k], nil
	}
	if usual == nil {
		return layer{}, fmt.Errorf("it has no matrix called %q; give %s one of %s", cmp.Or(name, "X"), variableOption, names)
	}
	return layer{}, fmt.Errorf("%s holds values such as %s, which are no counts and look normalised; %s, so save those as X, as raw "+
		"or in a layer called counts, or name their layer with %s (it has %s)",
		usual[0].Name, usual[0].Stray, needCounts, variableOption, names)
}

// decode reads entries, each of which is a cell, a feature and a value of 32 bits.
func (m *Matrix) decode(output io.Reader, use func([]Entry) error) error {
	const size = 12
	raw, block := make([]byte, size*blockSize), make([]Entry, 0, blockSize)
	for {
		filled, readErr := io.ReadFull(output, raw)
		block = block[:0]
		for rest := raw[:filled]; len(rest) >= size; rest = rest[size:] {
			cell, feature := binary.LittleEndian.Uint32(rest), binary.LittleEndian.Uint32(rest[4:])
			if int(cell) >= len(m.Barcodes) || int(feature) >= len(m.Names) {
				return fmt.Errorf("%s has an entry outside its %d cells and %d features, so it is damaged; save or download it again",
					m.Layer, len(m.Barcodes), len(m.Names))
			}
			block = append(block, Entry{int32(cell), int32(feature), math.Float32frombits(binary.LittleEndian.Uint32(rest[8:]))})
		}
		if err := use(block); err != nil || readErr != nil {
			return err // the script's status says whether that was all
		}
	}
}
