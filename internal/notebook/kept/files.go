package kept

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/dsfkit/dsf/internal/support/codec"
	"github.com/dsfkit/dsf/internal/support/digest"
)

const (
	// largeFile is the size from which a hash is worth storing for the later cells.
	largeFile = 32 << 20
	// settled is how long ago a file must have changed, for any further change to show in a coarse time stamp.
	settled = 3 * time.Second
)

var errNoFile = errors.New("it is neither a file nor a folder")

// hashFile streams a file, or those in a folder. It refuses what, like a pipe, cannot be read again.
func (c *Cell) hashFile(file string) (string, error) {
	info, err := os.Stat(file)
	switch {
	case err != nil:
		return "", err
	case info.IsDir():
		return c.hashFolder(file)
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s: %w", file, errNoFile)
	case info.Size() < largeFile || time.Since(info.ModTime()) < settled:
		return streamHash(file)
	}
	absolute, err := filepath.Abs(file)
	stored := filepath.Join(c.kernel, "hashes", digest.Of(fmt.Append(nil, absolute, "\n", info.Size(), info.ModTime().UnixNano())))
	var hash string
	if err != nil || codec.ReadFile(stored, &hash, codec.Exported) == nil {
		return hash, err
	}
	if hash, err = streamHash(file); err == nil {
		_ = codec.WriteFile(stored, hash, codec.Exported) // without it, the next cell reads the file again
	}
	return hash, err
}

func streamHash(file string) (string, error) {
	opened, err := os.Open(file)
	if err != nil {
		return "", err
	}
	defer opened.Close() //nolint:errcheck // it is only read
	return digest.OfStream(opened)
}

func (c *Cell) hashFolder(folder string) (string, error) {
	var listing []byte
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, _ fs.DirEntry, err error) error {
		file := filepath.Join(folder, name)
		if info, _ := os.Stat(file); err != nil || info == nil || !info.Mode().IsRegular() {
			return err
		}
		hash, err := c.hashFile(file)
		listing = fmt.Appendln(listing, name, hash)
		return err
	})
	return digest.Of(listing), err
}
