package codec

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"hash"
	"io"
	"os"
	"reflect"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

// ErrDamaged is for a file that is not whole, or that holds another type.
var ErrDamaged = errors.New("its file is damaged")

// checksum covers the type as well as the bytes.
func checksum(t reflect.Type) hash.Hash {
	sum := sha256.New()
	sum.Write([]byte(Layout(t)))
	return sum
}

// WriteFile streams a value, and then its checksum. The file appears whole or not at all.
func WriteFile(file string, value any, mode Mode) error {
	return atomicfile.Stream(file, 0o600, func(w io.Writer) error {
		sum := checksum(reflect.TypeOf(value))
		if err := Encode(io.MultiWriter(w, sum), value, mode); err != nil {
			return err
		}
		_, err := w.Write(sum.Sum(nil))
		return err
	})
}

// ReadFile sets the zero value that target points to.
func ReadFile(file string, target any, mode Mode) error {
	opened, err := os.Open(file)
	if err != nil {
		return err
	}
	defer opened.Close() //nolint:errcheck // it is only read
	info, err := opened.Stat()
	if err != nil {
		return err
	}
	sum, stored, size := checksum(reflect.TypeOf(target).Elem()), make([]byte, sha256.Size), info.Size()-sha256.Size
	_, err = io.CopyN(sum, opened, size)
	if _, endErr := io.ReadFull(opened, stored); err != nil || endErr != nil || !bytes.Equal(sum.Sum(nil), stored) {
		return ErrDamaged
	}
	return Decode(io.NewSectionReader(opened, 0, size), target, mode)
}
