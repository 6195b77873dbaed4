package kept

import (
	"errors"
	"os"
	"reflect"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/digest"
)

var errDamaged = errors.New("its file is damaged; run the cell that keeps it again")

// writeValue puts a hash before the value, for readValue to notice damage.
func writeValue(file string, value any) error {
	var encoded encoder
	if lost := encoded.value(reflect.ValueOf(value)); lost != nil {
		return errors.New(lost.path + " " + lost.problem)
	}
	return atomicfile.Write(file, append([]byte(digest.Of(encoded.bytes)), encoded.bytes...), 0o600)
}

// readValue sets the zero value that target points to, which must be of the type that was written.
func readValue(file string, target any) error {
	content, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	size := len(digest.Of(nil))
	if len(content) < size || string(content[:size]) != digest.Of(content[size:]) {
		return errDamaged
	}
	d := decoder{bytes: content[size:]}
	d.value(reflect.ValueOf(target).Elem())
	return d.err
}
