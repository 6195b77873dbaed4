package arrayfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

// A header is a Python dictionary, whose keys come in any order and with either quote. Python 2 wrote lengths as 4L.
var (
	typeEntry  = regexp.MustCompile(`["']descr["']\s*:\s*(?:["']([^"']+)["']|(\[))`)
	orderEntry = regexp.MustCompile(`["']fortran_order["']\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`["']shape["']\s*:\s*\(([\d\sLl,-]*)\)`)
)

// npyHeader describes the data of a .npy file.
type npyHeader struct {
	dtype   string
	fortran bool
	shape   []int
}

// splitNPY reads a header of version 1, 2 or 3. npyio takes only those that today's NumPy writes by default.
func splitNPY(content []byte) (h npyHeader, data []byte, err error) {
	if !IsNPY(content) || len(content) < 12 {
		return h, nil, errors.New("it is empty or has no NumPy header")
	}
	start, length := 10, int64(binary.LittleEndian.Uint16(content[8:]))
	if version := content[6]; version == 2 || version == 3 {
		start, length = 12, int64(binary.LittleEndian.Uint32(content[8:]))
	} else if version != 1 {
		return h, nil, fmt.Errorf("its version is %d", version)
	}
	if length > int64(len(content)-start) {
		return h, nil, errors.New("its header is cut short")
	}
	text, data := content[start:start+int(length)], content[start+int(length):]
	dtype, order, shape := typeEntry.FindSubmatch(text), orderEntry.FindSubmatch(text), shapeEntry.FindSubmatch(text)
	if dtype == nil || order == nil || shape == nil {
		return h, nil, errors.New("its header is damaged")
	}
	h.dtype, h.fortran = string(dtype[1]), string(order[1]) == "True"
	if dtype[2] != nil {
		h.dtype = "record"
	}
	for _, length := range strings.FieldsFunc(string(shape[1]), func(r rune) bool { return strings.ContainsRune(", \t\r\nLl", r) }) {
		n, err := strconv.Atoi(length)
		if err != nil {
			return h, nil, errors.New("its header is damaged")
		}
		h.shape = append(h.shape, n)
	}
	return h, data, nil
}

// flat returns the header of the same values as one list, in the form that npyio reads.
func (h npyHeader) flat(count int) []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }\n", h.dtype, count)
	return append(binary.LittleEndian.AppendUint16(append(npy.Magic[:], 1, 0), uint16(len(text))), text...)
}
