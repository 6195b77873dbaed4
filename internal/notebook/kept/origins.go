package kept

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/digest"
)

// An origin is something that a value may have been computed from.
type origin struct{ Kind, Name string }

// The kinds of origin, worded for messages.
const (
	inputFile   = "the file"
	declaration = "the declaration of"
	keptValue   = "the kept value"
	toolkit     = "the toolkit in"
)

// current returns an origin's hash as it is now, or "" if it has gone.
func (c *Cell) current(o origin, p *program) string {
	switch o.Kind {
	case declaration:
		return p.hash(o.Name)
	case toolkit:
		return hashSource(o.Name)
	case keptValue:
		r, _ := c.read(o.Name)
		return r.Hash
	}
	hash, _ := c.hashFile(o.Name)
	return hash
}

// toolkitFolder is the module that the cell was compiled against. A clone can
// change under a running kernel, while its version number stays.
func toolkitFolder() string {
	_, thisFile, _, _ := runtime.Caller(0)
	return filepath.Join(thisFile, "..", "..", "..", "..")
}

func hashSource(module string) string {
	var hashes strings.Builder
	for _, part := range []string{"go.mod", "datasets", "dsfkit", "internal"} {
		_ = filepath.WalkDir(filepath.Join(module, part), func(path string, _ fs.DirEntry, _ error) error {
			if part == "datasets" || slices.Contains([]string{".go", ".s", ".h", ".mod"}, filepath.Ext(path)) {
				content, _ := os.ReadFile(path) // what cannot be read was not compiled either
				hashes.WriteString(digest.Of(content))
			}
			return nil
		})
	}
	return digest.Of([]byte(hashes.String()))
}

// program is the source that GoNB composed for the running cell: the cell's own
// lines as func main, and the declarations of every cell so far.
type program struct {
	source []byte
	// declared holds each name's declarations. A type's include its methods.
	declared map[string][]ast.Node
}

func readProgram(file string) (*program, error) {
	source, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("the cell's source is missing (%w); use a cell with %%%%", err)
	}
	tree, err := parser.ParseFile(token.NewFileSet(), file, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	p := &program{source, map[string][]ast.Node{}}
	for _, declaration := range tree.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				p.declare(d.Name.Name, d)
			} else {
				p.declare(identifiers(d.Recv.List[0].Type)[0], d)
			}
		case *ast.GenDecl:
			p.declareGroup(d)
		}
	}
	return p, nil
}

func (p *program) declare(name string, node ast.Node) {
	if name != "_" {
		p.declared[name] = append(p.declared[name], node)
	}
}

func (p *program) declareGroup(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		switch s := spec.(type) {
		case *ast.TypeSpec:
			p.declare(s.Name.Name, s)
		case *ast.ValueSpec:
			for _, name := range s.Names {
				if group.Tok == token.CONST { // with iota, a constant depends on its neighbours
					p.declare(name.Name, group)
				} else {
					p.declare(name.Name, s)
				}
			}
		}
	}
}

func identifiers(root ast.Node) (names []string) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			names = append(names, node.Name)
		case *ast.SelectorExpr: // what follows the dot is no declaration of the notebook's
			names = append(names, identifiers(node.X)...)
			return false
		}
		return true
	})
	return names
}

// reachedFrom lists the declarations that these mention, directly or through
// others. Going by names alone can list too many, but never too few.
func (p *program) reachedFrom(roots ...string) (names []string) {
	seen := map[string]bool{"main": true, "init": true}
	for queue := roots; len(queue) > 0; queue = queue[1:] {
		for _, node := range p.declared[queue[0]] {
			for _, name := range identifiers(node) {
				if !seen[name] && p.declared[name] != nil {
					seen[name] = true
					queue, names = append(queue, name), append(names, name)
				}
			}
		}
	}
	return names
}

func (p *program) hash(name string) string {
	var text []byte
	for _, node := range p.declared[name] {
		text = append(text, p.source[node.Pos()-1:node.End()-1]...) // positions count from 1
	}
	return digest.Of(text)
}
