package kept

import (
	"encoding/binary"
	"errors"
	"math"
	"reflect"
)

// decoder mirrors encoder. It trusts its bytes, whose hash and layout were checked.
type decoder struct {
	bytes []byte
	err   error // from types that decode themselves
}

func (d *decoder) number() uint64 {
	n, size := binary.Uvarint(d.bytes)
	d.bytes = d.bytes[size:]
	return n
}

func (d *decoder) float() float64 { return math.Float64frombits(d.number()) }

func (d *decoder) text() []byte {
	size := d.number()
	text := d.bytes[:size]
	d.bytes = d.bytes[size:]
	return text
}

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
		v.Set(reflect.New(t.Elem()))
		d.value(v.Elem())
	case reflect.Slice:
		length := int(d.number())
		v.Set(reflect.MakeSlice(t, length, length))
		d.elements(v)
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range d.number() {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			d.value(key)
			d.value(value)
			v.SetMapIndex(key, value)
		}
	}
}

func (d *decoder) elements(v reflect.Value) {
	for k := range v.Len() {
		d.value(v.Index(k))
	}
}

func (d *decoder) fields(v reflect.Value) {
	if encodesItself(v.Type()) {
		d.err = errors.Join(d.err, v.Addr().Interface().(selfEncoding).UnmarshalBinary(d.text()))
		return
	}
	for field, value := range v.Fields() {
		if field.IsExported() {
			d.value(value)
		}
	}
}
