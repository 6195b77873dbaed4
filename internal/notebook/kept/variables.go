package kept

import (
	"bytes"
	"go/ast"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// FailingVariable names the notebook's var that the caller is computing, if any, and then the declarations that need it.
func (c *Cell) FailingVariable() (names []string) {
	p, err := c.program()
	if err != nil {
		return nil
	}
	callers := make([]uintptr, 200)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if frame.Function == "main.init" && filepath.Base(frame.File) == "main.go" {
			return p.withDependents(p.variablesAt(frame.Line))
		}
	}
	return nil
}

func (p *program) variablesAt(line int) (names []string) {
	lineOf := func(offset int) int { return 1 + bytes.Count(p.source[:offset-1], []byte("\n")) }
	for name, nodes := range p.declared {
		if spec, ok := nodes[0].(*ast.ValueSpec); ok && lineOf(int(spec.Pos())) <= line && line <= lineOf(int(spec.End())) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// withDependents adds what would no longer compile without these names.
func (p *program) withDependents(names []string) []string {
	all := slices.Clone(names)
	for _, other := range slices.Sorted(maps.Keys(p.declared)) {
		isOwn := other != "main" && !strings.HasPrefix(other, "init") && !slices.Contains(names, other)
		if isOwn && slices.ContainsFunc(p.reachedFrom(other), func(name string) bool { return slices.Contains(names, name) }) {
			all = append(all, other)
		}
	}
	return all
}
