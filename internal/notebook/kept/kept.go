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
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dsfkit/dsf/internal/support/codec"
	"github.com/dsfkit/dsf/internal/support/digest"
)

// Cell is one run of a cell.
type Cell struct {
	// kernel is the folder in which GoNB builds cells, and which ends with the kernel.
	kernel, toolkit string
	// isCell is false in a command that a cell started, which inherits the kernel's environment.
	isCell      bool
	toolkitHash func() string
	stopped     atomic.Bool

	mutex sync.Mutex
	used  map[origin]string // the hash of all that this run has read so far
}

// Running is the cell that this process is, if it is one.
var Running = newCell(os.Getenv("GONB_TMP_DIR"), toolkitFolder(), os.Args[0])

func newCell(kernel, toolkit, executable string) *Cell {
	c := &Cell{kernel: kernel, toolkit: toolkit, used: map[origin]string{}}
	c.isCell = kernel != "" && filepath.Dir(executable) == filepath.Clean(kernel)
	c.toolkitHash = sync.OnceValue(func() string { return hashSource(toolkit) })
	return c
}

// IsCell reports whether a kernel built and started this process.
func (c *Cell) IsCell() bool { return c.isCell }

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
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() && !info.IsDir() { // a pipe cannot be read again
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
	var encoded strings.Builder
	if lost := codec.Encode(&encoded, value, codec.Exported); lost != nil {
		return fmt.Errorf("%s%w", name, lost)
	}
	for _, file := range files {
		hash, err := c.hashFile(file)
		if err != nil && !errors.Is(err, errNoFile) {
			return fmt.Errorf("%w; list only files that the value was computed from", err)
		}
		c.NoteFile(file, hash)
	}
	t := reflect.TypeOf(value)
	r := record{Type: t.String(), Layout: codec.Layout(t), Origins: c.note(nil), Value: encoded.String()}
	r.Hash = digest.Of([]byte(r.Layout + r.Value))
	delete(r.Origins, origin{keptValue, name}) // a value may replace the one that it came from
	r.Origins[origin{toolkit, c.toolkit}] = c.toolkitHash()
	for _, declared := range append(p.reachedFrom("main", "init"), "init") {
		r.Origins[origin{declaration, declared}] = p.hash(declared)
	}
	return codec.WriteFile(c.file(name), r, codec.Exported)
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
	if r.Layout != codec.Layout(v.Type()) {
		return fmt.Errorf("%s meant another type when it was kept; declare the type once, above %%%%, "+
			"and run the cell that keeps it again", r.Type)
	}
	r.Origins[origin{keptValue, name}] = r.Hash
	c.note(r.Origins)
	return codec.Decode(strings.NewReader(r.Value), target, codec.Exported)
}

func explain(err *error, verb, name string) {
	if *err != nil {
		*err = fmt.Errorf("cannot %s %q: %w", verb, name, *err)
	}
}

func (c *Cell) file(name string) string {
	return filepath.Join(c.kernel, "kept", digest.Of([]byte(name)))
}

func (c *Cell) read(name string) (r record, err error) {
	if err = codec.ReadFile(c.file(name), &r, codec.Exported); errors.Is(err, codec.ErrDamaged) {
		err = fmt.Errorf("%w; run the cell that keeps it again", err)
	} else if err != nil {
		err = errors.New("nothing has been kept under that name since the kernel started; check the spelling, and run the cell that keeps it")
	}
	return r, err
}
