// Package kept carries values between the cells of a GoNB notebook, each of
// which is a process of its own. A value comes back exactly, and only while all
// that it was computed from is unchanged.
package kept

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"sync"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/digest"
)

// Cell is one run of a cell.
type Cell struct {
	// kernel is the folder in which GoNB builds cells, and which ends with the kernel.
	kernel, toolkit string

	mutex sync.Mutex
	used  map[origin]string // the hash of all that this run has read so far
}

// Running is the cell that this process is, if it is one.
var Running = newCell(os.Getenv("GONB_TMP_DIR"), toolkitFolder())

func newCell(kernel, toolkit string) *Cell {
	return &Cell{kernel: kernel, toolkit: toolkit, used: map[origin]string{}}
}

// record is what is stored under a name.
type record struct {
	Type, Layout string
	Origins      map[origin]string
	Value        string // encoded
	Hash         string // of Layout and Value
}

// NoteFile makes whatever the cell keeps from now on depend on a file's content.
func (c *Cell) NoteFile(file, hash string) {
	if c.kernel == "" {
		return
	}
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() { // a pipe cannot be read again
		return
	}
	if absolute, err := filepath.Abs(file); err == nil {
		c.note(map[origin]string{{inputFile, absolute}: hash})
	}
}

// note adds to what the cell has used, and returns all of it.
func (c *Cell) note(origins map[origin]string) map[origin]string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	maps.Copy(c.used, origins)
	return maps.Clone(c.used)
}

func (c *Cell) program() (*program, error) {
	if c.kernel == "" {
		return nil, errors.New("this is not a notebook cell; in a program, use a variable")
	}
	return readProgram(filepath.Join(c.kernel, "main.go"))
}

// Keep stores a value that may also depend on files. If it fails, nothing is
// left under the name, so that an older value cannot pass for this one.
func (c *Cell) Keep(name string, value any, files ...string) (err error) {
	defer explain(&err, "keep", name)
	p, err := c.program()
	if err != nil {
		return err
	}
	if err := os.Remove(c.file(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if value == nil {
		return errors.New("the value is nil; give the result itself")
	}
	var encoded encoder
	if lost := encoded.value(reflect.ValueOf(value)); lost != nil {
		return fmt.Errorf("%s%.100s %s", name, lost.path, lost.problem)
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			return fmt.Errorf("%w; list only files that the value was computed from", err)
		}
		c.NoteFile(file, digest.Of(content))
	}
	t := reflect.TypeOf(value)
	r := record{Type: t.String(), Layout: layout(t, map[reflect.Type]bool{}), Origins: c.note(nil), Value: string(encoded.bytes)}
	r.Hash = digest.Of([]byte(r.Layout + r.Value))
	delete(r.Origins, origin{keptValue, name}) // a value may replace the one that it came from
	r.Origins[origin{toolkit, c.toolkit}] = hashSource(c.toolkit)
	for _, declared := range p.reached() {
		r.Origins[origin{declaration, declared}] = p.hash(declared)
	}
	return c.write(name, r)
}

// Recall sets the zero value that target points to.
func (c *Cell) Recall(name string, target any) (err error) {
	defer explain(&err, "recall", name)
	p, err := c.program()
	if err != nil {
		return err
	}
	r, err := c.read(name)
	if err != nil {
		return err
	}
	for o, then := range r.Origins {
		if c.current(o, p) != then {
			return fmt.Errorf("%s %s has changed since it was kept; run the cell that keeps it again", o.Kind, o.Name)
		}
	}
	v := reflect.ValueOf(target).Elem()
	if r.Type != v.Type().String() {
		return fmt.Errorf("it is a %s, not a %s; write Recall[%[1]s]", r.Type, v.Type())
	}
	if r.Layout != layout(v.Type(), map[reflect.Type]bool{}) {
		return fmt.Errorf("%s meant another type when it was kept; declare the type once, above %%%%, "+
			"and run the cell that keeps it again", r.Type)
	}
	r.Origins[origin{keptValue, name}] = r.Hash
	c.note(r.Origins)
	d := decoder{bytes: []byte(r.Value)}
	d.value(v)
	return d.err
}

func explain(err *error, verb, name string) {
	if *err != nil {
		*err = fmt.Errorf("cannot %s %q: %w", verb, name, *err)
	}
}

func (c *Cell) file(name string) string {
	return filepath.Join(c.kernel, "kept", digest.Of([]byte(name)))
}

// write puts the record's hash before it, for read to notice damage.
func (c *Cell) write(name string, r record) error {
	var encoded encoder
	encoded.value(reflect.ValueOf(r)) // a record has nothing to lose
	return atomicfile.Write(c.file(name), append([]byte(digest.Of(encoded.bytes)), encoded.bytes...), 0o600)
}

func (c *Cell) read(name string) (r record, err error) {
	content, err := os.ReadFile(c.file(name))
	if err != nil {
		return r, errors.New("nothing has been kept under that name since the kernel started; check the spelling, and run the cell that keeps it")
	}
	size := len(digest.Of(nil))
	if len(content) < size || string(content[:size]) != digest.Of(content[size:]) {
		return r, errors.New("its file is damaged; run the cell that keeps it again")
	}
	d := decoder{bytes: content[size:]}
	d.value(reflect.ValueOf(&r).Elem())
	return r, d.err
}
