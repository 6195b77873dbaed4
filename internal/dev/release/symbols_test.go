package release

import (
	"flag"
	"go/ast"
	"go/build"
	"go/doc"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var symbolsFile = flag.String("write-symbols", "", "write today's symbols to this file, for a new release")

var publicPackages = []string{".", "datasets", "dsfkit", "dsfkit/linalg", "dsfkit/lti", "dsfkit/search", "dsfkit/viz"}

// apidiff ignores JSON tags, and accepts an alias to an internal type, which hides fields and methods from go doc.
func TestSymbolsOfReleasesAreStillDocumentedWithTheirJSONTags(t *testing.T) {
	var today []string
	for _, folder := range publicPackages {
		for _, symbol := range symbols(documentation(t, folder)) {
			today = append(today, folder+" "+symbol)
		}
	}
	slices.Sort(today)
	if *symbolsFile != "" {
		check(t, os.WriteFile(*symbolsFile, []byte(strings.Join(today, "\n")+"\n"), 0o644))
	}
	for _, list := range glob(t, "testdata/v*/symbols.txt") {
		for _, symbol := range lines(t, list) {
			if !slices.Contains(today, symbol) {
				t.Errorf("%s: go doc no longer shows this, or its JSON tag has changed: %s", list, symbol)
			}
		}
	}
}

// documentation reads a package as go doc does.
func documentation(t *testing.T, folder string) *doc.Package {
	t.Helper()
	source, err := build.ImportDir(filepath.Join(moduleRoot, folder), 0)
	check(t, err)
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range source.GoFiles {
		file, err := parser.ParseFile(positions, filepath.Join(source.Dir, name), nil, parser.ParseComments)
		check(t, err)
		files = append(files, file)
	}
	documented, err := doc.NewFromFiles(positions, files, folder)
	check(t, err)
	return documented
}

func symbols(p *doc.Package) (names []string) {
	values := slices.Concat(p.Consts, p.Vars)
	functions := slices.Clone(p.Funcs)
	for _, declared := range p.Types {
		values = slices.Concat(values, declared.Consts, declared.Vars)
		functions = append(functions, declared.Funcs...)
		names = append(names, declared.Name)
		for _, method := range declared.Methods {
			names = append(names, declared.Name+"."+method.Name+"()")
		}
		for _, member := range members(declared.Decl.Specs[0].(*ast.TypeSpec).Type) {
			names = append(names, declared.Name+"."+member)
		}
	}
	for _, function := range functions {
		names = append(names, function.Name+"()")
	}
	for _, value := range values {
		names = append(names, value.Names...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return !token.IsExported(name) })
}

// members lists a struct's fields or an interface's methods.
func members(definition ast.Expr) (names []string) {
	var fields []*ast.Field
	switch definition := definition.(type) {
	case *ast.StructType:
		fields = definition.Fields.List
	case *ast.InterfaceType:
		fields = definition.Methods.List
	}
	for _, field := range fields {
		if len(field.Names) == 0 {
			names = append(names, "("+types.ExprString(field.Type)+")"+jsonTag(field))
		}
		for _, name := range field.Names {
			names = append(names, name.Name+jsonTag(field))
		}
	}
	return names
}

func jsonTag(field *ast.Field) string {
	if field.Tag == nil {
		return ""
	}
	tag := reflect.StructTag(strings.Trim(field.Tag.Value, "`")).Get("json")
	if tag == "" {
		return ""
	}
	return " json:" + tag
}
