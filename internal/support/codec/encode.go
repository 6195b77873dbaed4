// Package codec stores Go values exactly, for the same build of the toolkit to read again. Neither gob nor JSON would do.
// Both drop unexported fields without a word; gob also turns empty slices into nil, and JSON refuses NaN.
package codec

import (
	"bufio"
	"crypto/sha256"
	"encoding"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// Mode says what to do with the parts of a value that are not plain exported data.
type Mode int

const (
	// Exported refuses them.
	Exported Mode = iota
	// Key is for bytes that are only compared. It takes interfaces, and ignores functions.
	Key
	// Private takes unexported fields, apart from those tagged codec:"-", and keeps shared pointers shared.
	Private
)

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

// Loss is a part of a value that would not come back. Its path follows the value's name.
type Loss struct{ Path, Problem string }

func (l *Loss) Error() string { return fmt.Sprintf("%.100s %s", l.Path, l.Problem) }

func (l *Loss) under(step string) *Loss { return &Loss{step + l.Path, l.Problem} }

// Encode writes a value.
func Encode(w io.Writer, value any, mode Mode) error {
	e := encoder{out: bufio.NewWriterSize(w, 1<<16), mode: mode, pointers: map[pointer]uint64{}}
	if lost := e.value(reflect.ValueOf(value)); lost != nil {
		return lost
	}
	return e.out.Flush()
}

// Hash names a value by its content.
func Hash(value any) (string, error) {
	hash := sha256.New()
	err := Encode(hash, value, Key)
	return hex.EncodeToString(hash.Sum(nil)), err
}

type pointer struct {
	reflect.Type
	address uintptr
}

// encoder leaves errors of writing to the final Flush.
type encoder struct {
	out      *bufio.Writer
	mode     Mode
	depth    int
	pointers map[pointer]uint64 // counted from 1
}

const deepest = 10_000

func (e *encoder) number(n uint64) {
	_, _ = e.out.Write(binary.AppendUvarint(e.out.AvailableBuffer(), n))
}

func (e *encoder) text(s string) {
	e.number(uint64(len(s)))
	_, _ = e.out.WriteString(s)
}

// memoryOf returns the bytes of a slice of plain numbers, and nil for any other.
func memoryOf(v reflect.Value) []byte {
	if v.Kind() != reflect.Slice || v.Len() == 0 || v.Type().Elem().Kind() > reflect.Complex128 {
		return nil
	}
	return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
}

// opened makes an unexported field of an addressable struct like any other.
func opened(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

type fieldRule struct {
	name                string
	isExported, isAside bool
}

// structRules spares the study of a type at each of its values.
type structRules struct {
	encodesItself bool
	fields        []fieldRule
}

var knownRules sync.Map

func rulesOf(t reflect.Type) *structRules {
	if rules, ok := knownRules.Load(t); ok {
		return rules.(*structRules)
	}
	rules := &structRules{encodesItself: encodesItself(t)}
	for field := range t.Fields() {
		rules.fields = append(rules.fields, fieldRule{field.Name, field.IsExported(), field.Tag.Get("codec") == "-"})
	}
	knownRules.Store(t, rules)
	return rules
}

func (e *encoder) value(v reflect.Value) *Loss {
	e.depth++
	defer func() { e.depth-- }()
	switch kind := v.Kind(); {
	case e.depth > deepest:
		return &Loss{Problem: "contains itself; keep its parts instead"}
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
	case v.IsZero(), e.mode == Key && kind == reflect.Func: // nil or false
		e.number(0)
	default:
		e.number(1)
		return e.present(v)
	}
	return nil
}

func (e *encoder) present(v reflect.Value) *Loss {
	switch v.Kind() {
	case reflect.Bool:
		return nil
	case reflect.Pointer:
		if e.mode == Private {
			at := pointer{v.Type(), v.Pointer()}
			if e.number(e.pointers[at]); e.pointers[at] > 0 {
				return nil
			}
			e.pointers[at] = uint64(len(e.pointers) + 1)
		}
		return e.value(v.Elem())
	case reflect.Slice:
		e.number(uint64(v.Len()))
		return e.elements(v)
	case reflect.Map:
		return e.entries(v)
	case reflect.Interface:
		if e.mode == Key {
			e.text(v.Elem().Type().String())
			return e.value(v.Elem())
		}
		return &Loss{Problem: fmt.Sprintf("is declared as %s, which hides its type; declare it as %s", v.Type(), v.Elem().Type())}
	}
	return &Loss{Problem: fmt.Sprintf("is a %s, which cannot outlive its cell; set it to nil, or keep the other parts", v.Kind())}
}

func (e *encoder) elements(v reflect.Value) *Loss {
	if memory := memoryOf(v); memory != nil {
		_, _ = e.out.Write(memory)
		return nil
	}
	for k := range v.Len() {
		if lost := e.value(v.Index(k)); lost != nil {
			return lost.under(fmt.Sprintf("[%d]", k))
		}
	}
	return nil
}

// entries sorts them, so that equal maps give equal bytes. Pointers in a map are never shared.
func (e *encoder) entries(v reflect.Value) *Loss {
	var entries []string
	var buffer strings.Builder
	entry := encoder{out: bufio.NewWriter(&buffer), mode: e.mode, depth: e.depth}
	for key, value := range v.Seq2() {
		entry.pointers = map[pointer]uint64{}
		for _, part := range []reflect.Value{key, value} {
			if lost := entry.value(part); lost != nil {
				return lost.under(fmt.Sprintf("[%v]", key))
			}
		}
		_ = entry.out.Flush() // a Builder cannot fail
		entries = append(entries, buffer.String())
		buffer.Reset()
	}
	slices.Sort(entries)
	e.number(uint64(len(entries)))
	_, _ = e.out.WriteString(strings.Join(entries, ""))
	return nil
}

func (e *encoder) fields(v reflect.Value) *Loss {
	rules := rulesOf(v.Type())
	if !v.CanAddr() {
		copied := reflect.New(v.Type()).Elem()
		copied.Set(v)
		v = copied
	}
	if rules.encodesItself {
		content, err := v.Addr().Interface().(selfEncoding).MarshalBinary()
		if err != nil {
			return &Loss{Problem: fmt.Sprintf("cannot be encoded (%v); keep the other parts", err)}
		}
		e.text(string(content))
		return nil
	}
	for k, field := range rules.fields {
		var lost *Loss
		switch {
		case e.mode == Private && field.isAside:
		case e.mode == Private || field.isExported:
			lost = e.value(opened(v.Field(k)))
		case !v.Field(k).IsZero():
			lost = &Loss{Problem: "is unexported; start the field's name with a capital letter, or keep the other parts"}
		}
		if lost != nil {
			return lost.under("." + field.name)
		}
	}
	return nil
}
