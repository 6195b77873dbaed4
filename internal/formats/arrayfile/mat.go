package arrayfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/limit"
)

const matHeaderBytes = 128

// The types of a MAT file's data elements.
const (
	miInt8       = 1
	miUint8      = 2
	miInt16      = 3
	miUint16     = 4
	miInt32      = 5
	miUint32     = 6
	miSingle     = 7
	miDouble     = 9
	miInt64      = 12
	miUint64     = 13
	miMatrix     = 14
	miCompressed = 15
	miUTF8       = 16
	miUTF16      = 17
	miUTF32      = 18
)

var (
	itemBytes    = map[uint32]int{miInt8: 1, miUint8: 1, miInt16: 2, miUint16: 2, miInt32: 4, miUint32: 4, miSingle: 4, miDouble: 8, miInt64: 8, miUint64: 8, miUTF16: 2, miUTF32: 4}
	errMalformed = errors.New("the MAT file is damaged or cut short; save or download it again")
)

// IsMAT reports whether content starts as a MAT file of version 5 or later does.
func IsMAT(content []byte) bool {
	return len(content) >= matHeaderBytes && bytes.HasPrefix(content, []byte("MATLAB")) && slices.Contains([]string{"IM", "MI"}, string(content[126:128]))
}

// matReader counts what it has unpacked and made, so that the limits hold for a file as a whole.
type matReader struct {
	file             string
	order            binary.ByteOrder
	unpacked, values float64
}

// ParseMAT reads numeric, logical, sparse and character arrays, cell arrays of
// names, and the fields of structures, which it calls "structure.field".
func ParseMAT(file string, content []byte) (arrays []*Array, err error) {
	const resave = "in MATLAB or Octave, load it and run save('name.mat', '-v7')"
	if !IsMAT(content) {
		return nil, fmt.Errorf("%s: this is not a MAT file of version 5 to 7, but perhaps of version 4, Octave's text format, or cut short; %s", file, resave)
	}
	r := &matReader{file: file, order: binary.LittleEndian}
	if content[126] == 'M' {
		r.order = binary.BigEndian
	}
	if r.order.Uint16(content[124:]) != 0x0100 {
		return nil, fmt.Errorf("%s: MAT files of version 7.3 are HDF5, which is not supported; %s", file, resave)
	}
	for rest := content[matHeaderBytes:]; len(rest) > 0; {
		e, err := r.next(&rest)
		if err == nil && e.kind == miCompressed {
			e, err = r.inflate(e.data)
		}
		var found []*Array
		if err == nil {
			found, err = r.matrix(e, "", 0)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		// MATLAB keeps the insides of objects in a variable without a name.
		arrays = append(arrays, slices.DeleteFunc(found, func(a *Array) bool { return a.Name == "" })...)
	}
	if len(arrays) == 0 {
		return nil, fmt.Errorf("%s: the MAT file holds no variables; save the responses in it", file)
	}
	return arrays, nil
}

type element struct {
	kind uint32
	data []byte
}

// next takes an element off the front of rest.
func (r *matReader) next(rest *[]byte) (element, error) {
	data := *rest
	if len(data) < 8 {
		return element{}, errMalformed
	}
	kind, size := r.order.Uint32(data), uint64(r.order.Uint32(data[4:]))
	if small := kind >> 16; small > 0 && small <= 4 { // the size and the data share the tag
		*rest = data[8:]
		return element{kind & 0xffff, data[4 : 4+small]}, nil
	}
	if data = data[8:]; size > uint64(len(data)) {
		return element{}, errMalformed
	}
	if *rest = data[size:]; kind != miCompressed {
		*rest = data[min((size+7)&^7, uint64(len(data))):]
	}
	return element{kind, data[:size]}, nil
}

// inflate reads the size that a compressed element declares before it unpacks the rest.
func (r *matReader) inflate(packed []byte) (element, error) {
	stream, err := zlib.NewReader(bytes.NewReader(packed))
	tag := make([]byte, 8)
	if err == nil {
		_, err = io.ReadFull(stream, tag)
	}
	if err != nil {
		return element{}, errMalformed
	}
	size := int64(r.order.Uint32(tag[4:]))
	if r.unpacked += float64(size); r.unpacked > limit.Bytes {
		return element{}, limit.CheckBytes("it unpacks to", r.unpacked)
	}
	data, err := io.ReadAll(io.LimitReader(stream, size+8)) // reading to the end checks the checksum
	if err != nil || int64(len(data)) < size {
		return element{}, errMalformed
	}
	return element{r.order.Uint32(tag), data[:size]}, nil
}

// numbers widens an element, since MATLAB stores doubles in the narrowest type that holds them.
func (r *matReader) numbers(e element) ([]float64, error) {
	width := itemBytes[e.kind]
	if width == 0 || len(e.data)%width != 0 {
		return nil, errMalformed
	}
	if err := limit.CheckValues(float64(len(e.data) / width)); err != nil {
		return nil, err
	}
	values := make([]float64, 0, len(e.data)/width)
	for item := range slices.Chunk(e.data, width) {
		var bits uint64
		for k := range width {
			if r.order == binary.LittleEndian {
				k = width - 1 - k
			}
			bits = bits<<8 | uint64(item[k])
		}
		switch unused := 64 - 8*width; e.kind {
		case miDouble:
			values = append(values, math.Float64frombits(bits))
		case miSingle:
			values = append(values, float64(math.Float32frombits(uint32(bits))))
		case miInt8, miInt16, miInt32, miInt64:
			values = append(values, float64(int64(bits<<unused)>>unused))
		default:
			values = append(values, float64(bits))
		}
	}
	return values, nil
}

func (r *matReader) nextNumbers(rest *[]byte) ([]float64, error) {
	e, err := r.next(rest)
	if err != nil {
		return nil, err
	}
	return r.numbers(e)
}
