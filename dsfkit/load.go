package dsfkit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Load reads CSV, TSV, xlsx, .npy, .npz or MAT files, of steady-state responses,
// frequency responses or time courses. Several files or sheets are replicates,
// or further experiments on the same nodes. A table with a control holds levels,
// and any other holds responses. Print the result to see how it was read.
func Load(files ...string) (*Data, error) { return LoadWith(LoadOptions{}, files...) }

// LoadWith is [Load] with options.
func LoadWith(options LoadOptions, files ...string) (*Data, error) {
	l, sources, err := openAll(options, files)
	if err != nil {
		return nil, err
	}
	return l.data(sources)
}

// LoadRecording reads time courses as [Load] does, but keeps them as they are.
func LoadRecording(files ...string) (*Recording, error) {
	return LoadRecordingWith(LoadOptions{}, files...)
}

// LoadRecordingWith is [LoadRecording] with options.
func LoadRecordingWith(options LoadOptions, files ...string) (*Recording, error) {
	l, sources, err := openAll(options, files)
	if err != nil {
		return nil, err
	}
	_, recording, err := l.load(sources)
	if err == nil && recording == nil {
		err = blame(files, fmt.Errorf("there is no column of times, so this is no recording; use Load, or name the column with %s", phrase.Option("column time=LABEL", "Columns")))
	}
	return recording, err
}

func openAll(options LoadOptions, files []string) (l *loader, sources []source, err error) {
	if err := options.check(files); err != nil {
		return nil, nil, err
	}
	l = &loader{LoadOptions: options}
	for _, file := range files {
		s, err := l.open(file)
		if err != nil {
			return nil, nil, err
		}
		sources = append(sources, s)
	}
	return l, sources, nil
}

func (l *loader) data(sources []source) (d *Data, err error) {
	d, recording, err := l.load(sources)
	switch {
	case recording != nil && l.FinalValues:
		d, err = recording.FinalValues()
	case recording != nil:
		d, err = recording.Responses()
	}
	if err != nil {
		return nil, err
	}
	d.Options, d.Warnings = l.recorded(), append(d.Warnings, d.unmovedWarnings()...)
	return d, nil
}

// load returns data, or for time courses a recording.
func (l *loader) load(sources []source) (d *Data, recording *Recording, err error) {
	d = &Data{}
	var frames []*table.Frame
	var sets []*variables
	for _, s := range sources {
		if d.Files, frames = append(d.Files, s.file), append(frames, s.frames...); s.arrays == nil {
			continue
		}
		set, err := l.sort(s, len(sources) > 1)
		if err != nil {
			return nil, nil, err
		}
		if set.frame != nil {
			frames = append(frames, set.frame)
		} else {
			sets = append(sets, set)
		}
	}
	switch {
	case frames != nil && sets != nil:
		err = d.blame(errors.New("tables and arrays cannot be mixed, since arrays do not label their experiments; save them all in one format"))
	case frames != nil:
		recording, err = l.fromFrames(d, frames)
	default:
		err = l.fromArrays(d, sets)
	}
	if err == nil && recording == nil && (l.StepAt != 0 || l.Until != 0 || l.FinalValues || len(l.Steps) > 0) {
		err = d.blame(errors.New("there is no column of times, so the options for time courses do not apply; leave them out, or call that column time"))
	}
	if err != nil {
		return nil, nil, err
	}
	d.Inputs, d.Notes, d.Warnings = l.inputs, slices.Concat(d.Notes, l.notes), slices.Concat(d.Warnings, l.warnings)
	if recording == nil {
		d, err = d.filled()
		return d, nil, err
	}
	recording.Origin = d.Origin
	recording, err = recording.checked()
	return nil, recording, err
}

func (l *loader) settings() (settings reading.Settings, err error) {
	o := l.recorded()
	settings = reading.Settings{
		Rows: string(o.Rows), ControlLabel: o.ControlLabel, Perturbs: o.Perturbs, Aliases: o.Aliases, Columns: o.Columns, Steps: o.Steps, StepAt: o.StepAt, Until: o.Until,
	}
	if o.Control != "" {
		settings.Control, err = l.readTable(o.Control)
	}
	if o.Design != "" && err == nil {
		settings.Design, err = l.readTable(o.Design)
	}
	return settings, err
}
