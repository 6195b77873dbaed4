package formats

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dsfkit/dsf/internal/support/digest"
	"github.com/dsfkit/dsf/internal/support/limit"
)

// File is an open file within the limit of size, unpacked if gzip has packed it.
type File struct {
	Name, SHA256 string
	opened       fs.File
	raw          *io.SectionReader
	isPacked     bool
	start        []byte
	size         int64
	// isLarge lifts the limit, and isSaved does unless the file is packed.
	isLarge, isSaved bool
	// copy names a temporary file that holds the content, if one was needed.
	copy string
}

// Open opens a file in a file system, or with nil on the disk.
func Open(system fs.FS, name string) (*File, error) { return open(system, &File{Name: name}) }

// OpenLarge is Open for a file of any size, which is only streamed.
func OpenLarge(system fs.FS, name string) (*File, error) {
	return open(system, &File{Name: name, isLarge: true})
}

// OpenSaved is Open for a result, which must open again however large it was.
func OpenSaved(system fs.FS, name string) (*File, error) {
	return open(system, &File{Name: name, isSaved: true})
}

func open(system fs.FS, f *File) (_ *File, err error) {
	name := f.Name
	if system != nil {
		f.opened, err = system.Open(name)
	} else {
		f.opened, err = os.Open(name)
	}
	if err == nil {
		if err = f.measure(); err != nil {
			f.Close()
		}
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		folder, _ := os.Getwd()
		err = fmt.Errorf("%w; check the file's name and place (the current folder is %s)", inner.Err, folder)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return f, nil
}

// Close cannot lose anything, since the file is only read.
func (f *File) Close() {
	if _ = f.opened.Close(); f.copy != "" {
		_ = os.Remove(f.copy)
	}
}

// path returns where another program can read the content.
func (f *File) path() (string, error) {
	if opened, ok := f.opened.(*os.File); ok && !f.isPacked {
		// Such names as /dev/stdin mean something else to that program.
		place, err := filepath.EvalSymlinks(opened.Name())
		if info, _ := os.Stat(place); err == nil && info != nil && info.Mode().IsRegular() {
			return place, nil
		}
	}
	temporary, err := os.CreateTemp("", "dsfkit-*")
	if err == nil {
		f.copy = temporary.Name()
		_, err = io.Copy(temporary, f.stream())
		err = cmp.Or(err, temporary.Close())
	}
	if err != nil {
		return "", fmt.Errorf("%s: it could not be unpacked to a temporary file (%w); check the file, and the free space in TMPDIR", f.Name, err)
	}
	return f.copy, nil
}

func (f *File) measure() (err error) {
	if f.raw, err = rereadable(f.opened); err != nil {
		return err
	}
	if err := limit.CheckBytes("the file has", float64(f.raw.Size())); err != nil && !f.isLarge && !f.isSaved {
		return err
	}
	if f.SHA256, err = digest.OfStream(f.stream()); err != nil {
		return err
	}
	f.size = f.raw.Size()
	if f.isPacked = bytes.HasPrefix(f.readStart(), []byte("\x1f\x8b")); f.isLarge {
		return nil
	}
	if f.start = f.readStart(); !f.isPacked {
		return nil
	}
	if f.size, err = io.Copy(io.Discard, io.LimitReader(f.stream(), limit.Bytes+1)); err != nil {
		return fmt.Errorf("the gzip file is damaged or cut short (%w); pack or download it again", err)
	}
	return limit.CheckBytes("it unpacks to over", float64(f.size))
}

// rereadable leaves a file where it is, and takes a pipe into memory.
func rereadable(opened fs.File) (*io.SectionReader, error) {
	info, err := opened.Stat()
	if inPlace, ok := opened.(io.ReaderAt); ok && err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return io.NewSectionReader(inPlace, 0, info.Size()), nil
	}
	content, err := io.ReadAll(io.LimitReader(opened, limit.Bytes+1))
	if err == nil {
		err = limit.CheckBytes("the file has over", float64(len(content)))
	}
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), err
}

func (f *File) readStart() []byte {
	start, _ := io.ReadAll(io.LimitReader(f.stream(), 1<<12)) // reading the whole has reported any failure
	return start
}

// stream reads the content from its start.
func (f *File) stream() io.Reader {
	raw := io.NewSectionReader(f.raw, 0, f.raw.Size())
	if !f.isPacked {
		return raw
	}
	unpacked, err := gzip.NewReader(raw)
	if err != nil {
		return failing{err}
	}
	return unpacked
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// Bytes returns the whole content.
func (f *File) Bytes() ([]byte, error) {
	content := make([]byte, f.size)
	if _, err := io.ReadFull(f.stream(), content); err != nil {
		return nil, fmt.Errorf("%s: it changed while it was read (%w); try again", f.Name, err)
	}
	return content, nil
}
