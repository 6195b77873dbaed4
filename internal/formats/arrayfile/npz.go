package arrayfile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"strings"
)

// ParseNPZ reads the arrays of an archive from numpy.savez.
func ParseNPZ(file string, archive *zip.Reader) (arrays []*Array, err error) {
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			return nil, fmt.Errorf("%s: this archive holds %.40q, so it is neither an xlsx workbook nor from numpy.savez; unpack it, or save it as xlsx or CSV", file, member.Name)
		}
		content, err := unpack(member)
		if err != nil {
			return nil, fmt.Errorf("%s: the archive is damaged at %.40q (%w); write it again with numpy.savez", file, member.Name, err)
		}
		array, err := ParseNPY(fmt.Sprintf("%s, variable %q", file, name), content)
		if err != nil {
			array = &Array{Err: err}
		}
		array.Name, arrays = name, append(arrays, array)
	}
	if arrays == nil {
		return nil, fmt.Errorf("%s: the archive is empty; write it again with numpy.savez", file)
	}
	return arrays, nil
}

func unpack(member *zip.File) ([]byte, error) {
	reader, err := member.Open()
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(reader)
	return content, errors.Join(err, reader.Close())
}
