package codec

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"reflect"
)

// Decode sets the zero value that target points to. It trusts its bytes, so check their hash and the type's layout first.
func Decode(r io.Reader, target any, mode Mode) error {
	d := decoder{in: bufio.NewReaderSize(r, 1<<16), mode: mode}
	d.value(reflect.ValueOf(target).Elem())
	return d.err
}

// decoder mirrors encoder. After an error it reads zeros.
type decoder struct {
	in       *bufio.Reader
	mode     Mode
	pointers []reflect.Value
	err      error
}

func (d *decoder) number() uint64 {
	n, err := binary.ReadUvarint(d.in)
	if d.err = cmp.Or(d.err, err); d.err != nil {
		return 0
	}
	return n
}

func (d *decoder) float() float64 { return math.Float64frombits(d.number()) }

func (d *decoder) fill(memory []byte) []byte {
	_, err := io.ReadFull(d.in, memory)
	d.err = cmp.Or(d.err, err)
	return memory
}

func (d *decoder) text() []byte { return d.fill(make([]byte, d.number())) }

// value fills v, which starts as zero.
func (d *decoder) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		v.SetInt(int64(d.number()))
	case v.CanUint():
		v.SetUint(d.number())
	case v.CanFloat():
		v.SetFloat(d.float())
	case v.CanComplex():
		v.SetComplex(complex(d.float(), d.float()))
	case kind == reflect.String:
		v.SetString(string(d.text()))
	case kind == reflect.Struct:
		d.fields(v)
	case kind == reflect.Array:
		d.elements(v)
	case d.number() != 0:
		d.present(v)
	}
}

func (d *decoder) present(v reflect.Value) {
	switch t := v.Type(); t.Kind() {
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Pointer:
		d.pointer(v)
	case reflect.Slice:
		length := int(d.number())
		v.Set(reflect.MakeSlice(t, length, length))
		d.elements(v)
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		outside := d.pointers
		for range d.number() {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			d.pointers = nil
			d.value(key)
			d.value(value)
			v.SetMapIndex(key, value)
		}
		d.pointers = outside
	}
}

func (d *decoder) pointer(v reflect.Value) {
	fresh := reflect.New(v.Type().Elem())
	if d.mode == Private {
		if seen := d.number(); seen > 0 {
			v.Set(d.pointers[seen-1])
			return
		}
		d.pointers = append(d.pointers, fresh)
	}
	v.Set(fresh)
	d.value(v.Elem())
}

func (d *decoder) elements(v reflect.Value) {
	if memory := memoryOf(v); memory != nil {
		d.fill(memory)
		return
	}
	for k := range v.Len() {
		d.value(v.Index(k))
	}
}

func (d *decoder) fields(v reflect.Value) {
	rules := rulesOf(v.Type())
	if rules.encodesItself {
		err := v.Addr().Interface().(selfEncoding).UnmarshalBinary(d.text())
		d.err = cmp.Or(d.err, err)
		return
	}
	for k, field := range rules.fields {
		if d.mode == Private && !field.isAside || d.mode != Private && field.isExported {
			d.value(opened(v.Field(k)))
		}
	}
}
