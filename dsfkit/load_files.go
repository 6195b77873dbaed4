package dsfkit

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/notebook/kept"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Input identifies a file that was read.
type Input struct {
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
}

func hashOf(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// loader reads files, and keeps the account of them.
type loader struct {
	LoadOptions
	inputs          []Input
	notes, warnings []string
}

// source is what one file holds: tables, or else arrays.
type source struct {
	file   string
	frames []*table.Frame
	arrays []*arrayfile.Array
}

func (l *loader) readFile(file string) ([]byte, error) {
	content, err := l.readWithin(file)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		folder, _ := os.Getwd()
		return nil, fmt.Errorf("%s: %w; check the file's name and place (the current folder is %s)", file, inner.Err, folder)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if l.FS == nil {
		kept.Running.NoteFile(file, content)
	}
	if input := (Input{file, hashOf(content)}); !slices.Contains(l.inputs, input) {
		l.inputs = append(l.inputs, input)
	}
	return content, nil
}

func (l *loader) readWithin(file string) (content []byte, err error) {
	var opened fs.File
	if l.FS != nil {
		opened, err = l.FS.Open(file)
	} else {
		opened, err = os.Open(file)
	}
	if err != nil {
		return nil, err
	}
	defer opened.Close() //nolint:errcheck // it is only read
	var buffer bytes.Buffer
	if info, err := opened.Stat(); err == nil {
		if err := limit.CheckBytes("the file has", float64(info.Size())); err != nil {
			return nil, err
		}
		buffer.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := buffer.ReadFrom(io.LimitReader(opened, limit.Bytes+1)); err != nil { // a pipe has no size
		return nil, err
	}
	return buffer.Bytes(), limit.CheckBytes("the file has over", float64(buffer.Len()))
}

// open parses a file by its content, or failing that by its name.
func (l *loader) open(file string) (source, error) {
	content, err := l.readFile(file)
	if err != nil {
		return source{}, err
	}
	return l.parse(file, content)
}

func (l *loader) parse(file string, content []byte) (source, error) {
	grids, arrays, err := l.split(file, content)
	if err != nil || arrays != nil {
		return source{file: file, arrays: arrays}, err
	}
	s, skipped := source{file: file}, []string(nil)
	for k, grid := range grids {
		frame, err := grid.Frame(l.forTables())
		switch {
		case err == nil:
			s.frames = append(s.frames, frame)
		case errors.Is(err, table.ErrNoNumbers) && (s.frames != nil || k+1 < len(grids)):
			skipped, l.notes = append(skipped, grid.Title), append(l.notes, grid.Notes...)
		default:
			return s, err
		}
	}
	if skipped != nil {
		l.notes = append(l.notes, fmt.Sprintf("%s: sheets without numbers left out: %s.", file, phrase.List(skipped)))
	}
	return s, nil
}

func isJSON(file string, content []byte) bool {
	return jsonfile.Matches(content) || strings.EqualFold(filepath.Ext(file), ".json")
}

func (l *loader) split(file string, content []byte) (grids []*table.Grid, arrays []*arrayfile.Array, err error) {
	switch ending := strings.ToLower(filepath.Ext(file)); {
	case bytes.HasPrefix(content, []byte("PK\x03\x04")) || bytes.HasPrefix(content, []byte("PK\x05\x06")):
		archive, err := limit.OpenZip(content)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", file, err)
		}
		if table.IsWorkbook(archive) {
			grids, err = table.ReadWorkbook(file, content, l.Sheets)
			return grids, nil, err
		}
		arrays, err = arrayfile.ParseNPZ(file, archive)
		return nil, arrays, err
	case arrayfile.IsNPY(content) || ending == ".npy" && !arrayfile.IsMAT(content):
		array, err := arrayfile.ParseNPY(file, content)
		return nil, []*arrayfile.Array{array}, err
	case arrayfile.IsMAT(content) || ending == ".mat":
		arrays, err = arrayfile.ParseMAT(file, content)
		return nil, arrays, err
	case isJSON(file, content):
		if arrays, err = arrayfile.ParseGeneSPIDER(file, content); arrays == nil && err == nil {
			err = fmt.Errorf("%s: this JSON is no GeneSPIDER data set; a system or a saved result goes to dsfkit bound or study (LoadModel in Go), and measurements go in a table", file)
		}
		return nil, arrays, err
	}
	grid, err := table.ReadText(file, content)
	return []*table.Grid{grid}, nil, err
}

// account takes over what reading the frames left out or doubted.
func (l *loader) account(frames ...*table.Frame) {
	for _, frame := range frames {
		l.notes, l.warnings = append(l.notes, frame.Notes...), append(l.warnings, frame.Warnings...)
	}
}
