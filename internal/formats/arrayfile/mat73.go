package arrayfile

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/dsfkit/dsf/internal/formats/hdf5"
	"github.com/dsfkit/dsf/internal/support/limit"
)

//go:embed mat73.py
var mat73Script string

// IsMAT73 reports whether content starts as a MAT file of version 7.3 does, which is HDF5.
func IsMAT73(content []byte) bool {
	return IsMAT(content) && slices.Contains([]string{"\x00\x02IM", "\x02\x00MI"}, string(content[124:matHeaderBytes]))
}

// ParseMAT73 is ParseMAT for such a file, at a path on the disk. Its variables are written again as of version 5, so that one reader
// settles what they mean.
func ParseMAT73(file, path string) ([]*Array, error) {
	content := bytes.NewBufferString(fmt.Sprintf("%-124s\x00\x01IM", "MATLAB"))
	err := hdf5.Run(mat73Script, func(variables io.Reader) error {
		_, err := content.ReadFrom(io.LimitReader(variables, limit.Bytes))
		return cmp.Or(err, limit.CheckBytes("it unpacks to over", float64(content.Len())))
	}, path, strconv.Itoa(limit.Values))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return ParseMAT(file, content.Bytes())
}
