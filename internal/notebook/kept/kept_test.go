package kept

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

// notebook stands for a kernel: a folder with the latest cell's source.
type notebook struct {
	*testing.T
	folder string
}

const declarations = `
const (first = iota; second)
var (seed = 1; unrelated = 2)
type model struct{ Gain float64 }
func (m *model) solve() int { return second * 10 }
func compute() int { return new(model).solve() + seed }
`

func newNotebook(t *testing.T) notebook {
	n := notebook{t, t.TempDir()}
	n.write("main.go", "package main"+declarations+"func main() { compute() }")
	n.write("data.csv", "1")
	n.write("dsfkit/kernel.s", "RET")
	return n
}

func (n notebook) path(name string) string { return filepath.Join(n.folder, name) }

func (n notebook) write(name, content string) {
	n.succeeds(atomicfile.Write(n.path(name), []byte(content), 0o644))
}

func (n notebook) redeclare(old, replacement string) {
	n.write("main.go", "package main"+strings.Replace(declarations, old, replacement, 1)+"func main() {}")
}

func (n notebook) cell() *Cell { return newCell(n.folder, n.folder, n.path("cell")) }

func (n notebook) succeeds(err error) {
	if n.Helper(); err != nil {
		n.Fatal(err)
	}
}

func (n notebook) fails(err error, want string) {
	if n.Helper(); err == nil || !strings.Contains(err.Error(), want) {
		n.Errorf("got %v, want %q", err, want)
	}
}

func TestValuesComeBackExactly(t *testing.T) {
	type everything struct {
		Nil, Empty []string
		Zero       *int
		Gaps       []*complex128
		Table      map[[2]int8]map[string]bool
		When       time.Time
		Next       *everything
		Progress   func()
		unset      int //nolint:unused // it must not stand in the way
	}
	n := newNotebook(t)
	want := everything{
		Empty: []string{}, Zero: new(0), Gaps: []*complex128{nil, new(1 - 2i)}, When: time.Unix(1e9, 5).UTC(),
		Table: map[[2]int8]map[string]bool{{-1, 2}: {"δ": true, "": false}, {}: nil}, Next: &everything{},
	}
	var got everything
	n.succeeds(n.cell().Keep("../any name", want))
	if n.succeeds(n.cell().Recall("../any name", &got)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}

	var odd []float64
	n.succeeds(n.cell().Keep("odd", []float64{math.NaN(), math.Copysign(0, -1)}))
	if n.succeeds(n.cell().Recall("odd", &odd)); !math.IsNaN(odd[0]) || !math.Signbit(odd[1]) {
		t.Errorf("got %v", odd)
	}
}

func TestKeepRefusesWhatWouldBeLostAndLeavesNothing(t *testing.T) {
	type ring struct{ Next *ring }
	type stamped struct {
		time.Time
		count int
	}
	loop, n := &ring{}, newNotebook(t)
	loop.Next = loop
	for want, value := range map[string]any{
		"x[0].count is unexported":     []stamped{{count: 1}},
		"x[a].F is a func":             map[string]struct{ F func() }{"a": {func() {}}},
		"x is a chan":                  make(chan int),
		"hides its type; declare it a": []any{1},
		"contains itself":              loop,
		"the value is nil":             nil,
	} {
		n.succeeds(n.cell().Keep("x", 1))
		n.fails(n.cell().Keep("x", value), want)
		n.fails(n.cell().Recall("x", new(int)), "nothing has been kept")
	}
	n.fails(n.cell().Keep("x", 1, "absent.csv"), "no such file")
	n.fails(newCell("", "", "").Keep("x", 1), "not a notebook cell")
}

func TestRecallRefusesOnceAnOriginHasChanged(t *testing.T) {
	for want, change := range map[string]func(notebook){
		"data.csv has changed":   func(n notebook) { n.write("data.csv", "2") },
		"the file":               func(n notebook) { n.succeeds(os.Remove(n.path("data.csv"))) },
		"declaration of compute": func(n notebook) { n.redeclare("+ seed", "- seed") },
		"declaration of seed":    func(n notebook) { n.redeclare("seed = 1", "seed = 7") },
		"declaration of model":   func(n notebook) { n.redeclare("* 10", "* 11") },
		"declaration of init":    func(n notebook) { n.redeclare("func compute", "func init() { seed++ }\nfunc compute") },
		"declaration of ":        func(n notebook) { n.redeclare("iota;", "iota; between;") },
		"the toolkit":            func(n notebook) { n.write("dsfkit/kernel.s", "NOP") },
		"the kept value a":       func(n notebook) { n.succeeds(n.cell().Keep("a", 5)) },
		"damaged":                func(n notebook) { n.succeeds(os.Truncate(n.cell().file("b"), 99)) },
	} {
		// b has its origins only by way of a.
		n := newNotebook(t)
		n.succeeds(n.cell().Keep("a", 1, n.path("data.csv")))
		n.redeclare("unrelated = 2", "unrelated = 3")
		second := n.cell()
		n.succeeds(second.Recall("a", new(int)))
		n.succeeds(second.Keep("b", 2))
		n.succeeds(n.cell().Keep("a", 1)) // the same value again is no change
		n.succeeds(n.cell().Recall("b", new(int)))
		change(n)
		n.fails(n.cell().Recall("b", new(int)), want)
	}
}

func TestAValueMayReplaceItsOwnOrigin(t *testing.T) {
	n, count := newNotebook(t), 0
	n.succeeds(n.cell().Keep("count", count))
	for range 3 {
		cell := n.cell()
		n.succeeds(cell.Recall("count", &count))
		n.succeeds(cell.Keep("count", count+1))
	}
	if count != 2 {
		t.Errorf("counted to %d", count)
	}
}

func TestRecallRefusesAnotherType(t *testing.T) {
	n := newNotebook(t)
	{
		type row struct{ A, B int }
		n.succeeds(n.cell().Keep("x", row{1, 2}))
	}
	type row struct{ B, A int }
	n.fails(n.cell().Recall("x", new(int)), "write Recall[kept.row]")
	n.fails(n.cell().Recall("x", new(row)), "meant another type")
}

func TestAFailedWriteLeavesLaterCellsWorking(t *testing.T) {
	n := newNotebook(t)
	n.write("kept", "a file where the folder should be")
	n.fails(n.cell().Keep("x", 1), `cannot keep "x"`)
	n.succeeds(os.Remove(n.path("kept")))
	n.succeeds(n.cell().Keep("x", 1))
	n.succeeds(n.cell().Recall("x", new(int)))
}
