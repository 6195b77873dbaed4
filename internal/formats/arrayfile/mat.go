package arrayfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
)

const matHeaderBytes = 128

// Some types of a MAT file's data elements.
const (
	miUint8      = 2
	miMatrix     = 14
	miCompressed = 15
	miUTF8       = 16
)

// numberTypes has those that hold numbers, by their codes. Text in UTF-16 (17) and UTF-32 (18) is read as numbers too.
var numberTypes = map[uint32]func([]byte, binary.ByteOrder) ([]float64, error){
	1: widen[int8], 2: widen[uint8], 3: widen[int16], 4: widen[uint16], 5: widen[int32], 6: widen[uint32],
	7: widen[float32], 9: widen[float64], 12: widen[int64], 13: widen[uint64], 17: widen[uint16], 18: widen[uint32],
}

var errMalformed = errors.New("the MAT file is damaged or cut short; save or download it again")

// IsMAT reports whether content starts as a MAT file of version 5 or later does.
func IsMAT(content []byte) bool {
	return len(content) >= matHeaderBytes && bytes.HasPrefix(content, []byte("MATLAB")) &&
		slices.Contains([]string{"IM", "MI"}, string(content[126:128]))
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
		return nil, fmt.Errorf("%s: this is not a MAT file of version 5 to 7.3, but perhaps of version 4, Octave's text format, or cut short; %s",
			file, resave)
	}
	r := &matReader{file: file, order: binary.LittleEndian}
	if content[126] == 'M' {
		r.order = binary.BigEndian
	}
	if r.order.Uint16(content[124:]) != 0x0100 {
		return nil, fmt.Errorf("%s: the header gives no version from 5 to 7; %s", file, resave)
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
		arrays = append(arrays, list.Filter(found, func(a *Array) bool { return a.Name != "" })...)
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
	data = data[8:]
	if size > uint64(len(data)) {
		return element{}, errMalformed
	}
	*rest = data[size:]
	if kind != miCompressed { // padded to 8 bytes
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
	if err != nil {
		return element{}, errMalformed
	}
	// Octave overstates the size of a matrix with four letters or fewer.
	return element{r.order.Uint32(tag), data[:min(size, int64(len(data)))]}, nil
}

// widen is needed since MATLAB stores doubles in the narrowest type that holds them.
func widen[T realNumber](data []byte, order binary.ByteOrder) ([]float64, error) {
	width := binary.Size(T(0))
	if len(data)%width != 0 {
		return nil, errMalformed
	}
	if err := limit.CheckValues(float64(len(data) / width)); err != nil {
		return nil, err
	}
	stored := make([]T, len(data)/width)
	_, err := binary.Decode(data, order, stored)
	return list.Map(stored, func(x T) float64 { return float64(x) }), err
}

func (r *matReader) numbers(e element) ([]float64, error) {
	if read, found := numberTypes[e.kind]; found {
		return read(e.data, r.order)
	}
	return nil, errMalformed
}

func (r *matReader) nextNumbers(rest *[]byte) ([]float64, error) {
	e, err := r.next(rest)
	if err != nil {
		return nil, err
	}
	return r.numbers(e)
}
