package kept

import (
	"bytes"
	"encoding"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// Neither gob nor JSON would do here. Both drop unexported fields without a
// word; gob also turns empty slices into nil, and JSON refuses NaN.

// selfEncoding is a pointer to a type such as time.Time or gonum's mat.Dense.
type selfEncoding interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// encodesItself leaves out structs with an embedded field, whose methods may
// be that field's and cover nothing else.
func encodesItself(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || !reflect.PointerTo(t).Implements(reflect.TypeFor[selfEncoding]()) {
		return false
	}
	return !slices.ContainsFunc(reflect.VisibleFields(t), func(field reflect.StructField) bool { return field.Anonymous })
}

// loss is a part of a value that would not come back.
type loss struct{ path, problem string }

func (l *loss) under(step string) *loss { return &loss{step + l.path, l.problem} }

type encoder struct {
	bytes []byte
	depth int
	// isKey is for bytes that are only compared, so interfaces and functions are no loss.
	isKey bool
}

const deepest = 10_000

func (e *encoder) number(n uint64) { e.bytes = binary.AppendUvarint(e.bytes, n) }

func (e *encoder) text(s string) {
	e.number(uint64(len(s)))
	e.bytes = append(e.bytes, s...)
}

func (e *encoder) value(v reflect.Value) *loss {
	e.depth++
	defer func() { e.depth-- }()
	switch kind := v.Kind(); {
	case e.depth > deepest:
		return &loss{problem: "contains itself; keep its parts instead"}
	case v.CanInt():
		e.number(uint64(v.Int()))
	case v.CanUint():
		e.number(v.Uint())
	case v.CanFloat():
		e.number(math.Float64bits(v.Float()))
	case v.CanComplex():
		e.number(math.Float64bits(real(v.Complex())))
		e.number(math.Float64bits(imag(v.Complex())))
	case kind == reflect.String:
		e.text(v.String())
	case kind == reflect.Struct:
		return e.fields(v)
	case kind == reflect.Array:
		return e.elements(v)
	case v.IsZero(), e.isKey && kind == reflect.Func: // nil or false
		e.number(0)
	default:
		e.number(1)
		return e.present(v)
	}
	return nil
}

func (e *encoder) present(v reflect.Value) *loss {
	switch v.Kind() {
	case reflect.Bool:
		return nil
	case reflect.Pointer:
		return e.value(v.Elem())
	case reflect.Slice:
		e.number(uint64(v.Len()))
		return e.elements(v)
	case reflect.Map:
		return e.entries(v)
	case reflect.Interface:
		if e.isKey {
			e.text(v.Elem().Type().String())
			return e.value(v.Elem())
		}
		return &loss{problem: fmt.Sprintf("is declared as %s, which hides its type; declare it as %s", v.Type(), v.Elem().Type())}
	}
	return &loss{problem: fmt.Sprintf("is a %s, which cannot outlive its cell; set it to nil, or keep the other parts", v.Kind())}
}

func (e *encoder) elements(v reflect.Value) *loss {
	for k := range v.Len() {
		if lost := e.value(v.Index(k)); lost != nil {
			return lost.under(fmt.Sprintf("[%d]", k))
		}
	}
	return nil
}

// entries sorts them, so that equal maps give equal bytes.
func (e *encoder) entries(v reflect.Value) *loss {
	var entries [][]byte
	for key, value := range v.Seq2() {
		entry := encoder{depth: e.depth, isKey: e.isKey}
		for _, part := range []reflect.Value{key, value} {
			if lost := entry.value(part); lost != nil {
				return lost.under(fmt.Sprintf("[%v]", key))
			}
		}
		entries = append(entries, entry.bytes)
	}
	slices.SortFunc(entries, bytes.Compare)
	e.number(uint64(len(entries)))
	e.bytes = append(e.bytes, slices.Concat(entries...)...)
	return nil
}

func (e *encoder) fields(v reflect.Value) *loss {
	if encodesItself(v.Type()) {
		pointer := reflect.New(v.Type())
		pointer.Elem().Set(v)
		content, err := pointer.Interface().(selfEncoding).MarshalBinary()
		if err != nil {
			return &loss{problem: fmt.Sprintf("cannot be encoded (%v); keep the other parts", err)}
		}
		e.text(string(content))
		return nil
	}
	for field, value := range v.Fields() {
		var lost *loss
		if field.IsExported() {
			lost = e.value(value)
		} else if !value.IsZero() {
			lost = &loss{problem: "is unexported; start the field's name with a capital letter, or keep the other parts"}
		}
		if lost != nil {
			return lost.under("." + field.Name)
		}
	}
	return nil
}

// layout spells a type out, since two cells may mean different types by one name.
func layout(t reflect.Type, seen map[reflect.Type]bool) string {
	parts := []string{t.String(), t.Kind().String()}
	if !seen[t] {
		seen[t] = true
		switch t.Kind() {
		case reflect.Struct:
			for field := range t.Fields() {
				parts = append(parts, field.Name, layout(field.Type, seen))
			}
		case reflect.Array:
			parts = append(parts, fmt.Sprint(t.Len()), layout(t.Elem(), seen))
		case reflect.Map:
			parts = append(parts, layout(t.Key(), seen), layout(t.Elem(), seen))
		case reflect.Pointer, reflect.Slice:
			parts = append(parts, layout(t.Elem(), seen))
		}
	}
	return "(" + strings.Join(parts, " ") + ")"
}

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
