package kept

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
)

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
	for node := range ast.Preorder(root) {
		if identifier, ok := node.(*ast.Ident); ok {
			names = append(names, identifier.Name)
		}
	}
	return names
}

// reached lists the declarations that the cell mentions, directly or through
// others. Going by names alone can list too many, but never too few.
func (p *program) reached() (names []string) {
	seen := map[string]bool{"main": true, "init": true}
	for queue := []string{"main", "init"}; len(queue) > 0; queue = queue[1:] {
		for _, node := range p.declared[queue[0]] {
			for _, name := range identifiers(node) {
				if !seen[name] && p.declared[name] != nil {
					seen[name], queue, names = true, append(queue, name), append(names, name)
				}
			}
		}
	}
	return append(names, "init")
}

func (p *program) hash(name string) string {
	var text []byte
	for _, node := range p.declared[name] {
		text = append(text, p.source[node.Pos()-1:node.End()-1]...) // positions count from 1
	}
	return hash(text)
}
