// Package formats turns the bytes of a file into cells or arrays, by the packages beneath it. It knows no biology.
package formats

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/digest"
	"github.com/dsfkit/dsf/internal/support/limit"
)

// Read returns a file's content, from a file system or with nil from the disk.
func Read(system fs.FS, file string) ([]byte, error) {
	content, err := readWithinLimit(system, file)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		folder, _ := os.Getwd()
		err = fmt.Errorf("%w; check the file's name and place (the current folder is %s)", inner.Err, folder)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return content, nil
}

func readWithinLimit(system fs.FS, file string) (content []byte, err error) {
	var opened fs.File
	if system != nil {
		opened, err = system.Open(file)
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

// Unpacked returns what gzip has packed, and any other content as it is.
func Unpacked(file string, content []byte) ([]byte, error) {
	if !bytes.HasPrefix(content, []byte("\x1f\x8b")) {
		return content, nil
	}
	unpack := func(to io.Writer) (int64, error) {
		stream, err := gzip.NewReader(bytes.NewReader(content))
		if err != nil {
			return 0, err
		}
		return io.Copy(to, io.LimitReader(stream, limit.Bytes+1))
	}
	size, err := unpack(io.Discard) // which refuses too much before the memory is taken
	if err != nil {
		return nil, fmt.Errorf("%s: the gzip file is damaged or cut short (%w); pack or download it again", file, err)
	}
	if err := limit.CheckBytes("it unpacks to over", float64(size)); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	unpacked := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = unpack(unpacked)
	return unpacked.Bytes(), err
}

// Ending returns a file's ending in lower case, with its point.
func Ending(file string) string { return strings.ToLower(filepath.Ext(file)) }

// IsJSON reports whether a file looks like JSON or is called so.
func IsJSON(file string, content []byte) bool {
	return jsonfile.Matches(content) || Ending(file) == ".json"
}

// Parse returns grids or else arrays. It goes by the content, or failing that by the name.
func Parse(file string, content []byte, sheets []string) (grids []*table.Grid, arrays []*arrayfile.Array, err error) {
	switch {
	case bytes.HasPrefix(content, []byte("PK\x03\x04")) || bytes.HasPrefix(content, []byte("PK\x05\x06")):
		archive, err := limit.OpenZip(content)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", file, err)
		}
		if table.IsWorkbook(archive) {
			grids, err = table.ReadWorkbook(file, content, sheets)
		} else {
			arrays, err = arrayfile.ParseNPZ(file, archive)
		}
		return grids, arrays, err
	case arrayfile.IsNPY(content) || Ending(file) == ".npy" && !arrayfile.IsMAT(content):
		array, err := arrayfile.ParseNPY(file, content)
		return nil, []*arrayfile.Array{array}, err
	case arrayfile.IsMAT(content) || Ending(file) == ".mat":
		arrays, err = arrayfile.ParseMAT(file, content)
		return nil, arrays, err
	case IsJSON(file, content):
		if arrays, err = arrayfile.ParseGeneSPIDER(file, content); arrays == nil && err == nil {
			err = fmt.Errorf("%s: this JSON is no GeneSPIDER data set; a system or a saved result goes to dsfkit bound or study "+
				"(LoadModel in Go), and measurements go in a table", file)
		}
		return nil, arrays, err
	}
	grid, err := table.ReadText(file, content)
	return []*table.Grid{grid}, nil, err
}

// CheckNotInput refuses to replace a file that was read. It compares contents too, since the current folder may have changed.
func CheckNotInput(file, input, hash string) error {
	target, err := os.Stat(file)
	if err != nil || !target.Mode().IsRegular() {
		return nil //nolint:nilerr // nothing is there to lose, and writing reports any other trouble
	}
	content, _ := Read(nil, file)
	if source, err := os.Stat(input); digest.Of(content) == hash || err == nil && os.SameFile(source, target) {
		return fmt.Errorf("%s: this is the input %s, and would be lost; choose another name", file, input)
	}
	return nil
}
