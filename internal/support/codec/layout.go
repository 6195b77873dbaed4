package codec

import (
	"fmt"
	"reflect"
	"strings"
)

// Layout spells a type out, since two programs may mean different types by one name.
func Layout(t reflect.Type) string { return layout(t, map[reflect.Type]bool{}) }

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
