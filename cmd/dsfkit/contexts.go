package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// compareContexts fits each context. It shows the links that differ, and then each result.
func (f *reconstructFlags) compareContexts(command *cobra.Command, contexts []*dsfkit.Data) error {
	var results []*dsfkit.Result
	var extras [][]extra
	for _, data := range contexts {
		result, more, err := f.analyse(command, data, "Searching in "+data.Design.Context)
		if err != nil {
			return fmt.Errorf("in the context %s: %w", data.Design.Context, err)
		}
		results, extras = append(results, result), append(extras, more)
	}
	comparison, err := dsfkit.CompareContexts(results...)
	if err != nil {
		return err
	}
	for _, file := range f.outputs {
		for k, name := range filesByContext(file, comparison.Contexts) {
			if err := f.save(results[k], name); err != nil {
				return err
			}
			command.PrintErrln("Wrote", name)
		}
	}
	var shown []extra
	var objects jsonList
	for k, result := range results {
		object, err := withFields(result, extras[k])
		if err != nil {
			return err
		}
		shown, objects = append(append(shown, extra{value: result}), extras[k]...), append(objects, object)
	}
	if f.output.json {
		if err := f.output.writeReport(comparison, shown); err != nil {
			return err
		}
		f.output.report, shown = "", []extra{{"results", objects}}
	}
	return f.output.emit(command, comparison, comparison.Warnings, shown...)
}

// jsonList is a list of objects that are JSON already.
type jsonList []json.RawMessage

func (l jsonList) String() string { return fmt.Sprintf("%s", []json.RawMessage(l)) }

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN_-]+`)

// filesByContext puts each context before a file's ending, and its number too if two would then be alike.
func filesByContext(file string, contexts []string) []string {
	const longest = 60
	names := list.Map(contexts, func(name string) string {
		return fmt.Sprintf("%.*s", longest, unsafeInFileName.ReplaceAllString(name, "_"))
	})
	_, areAlike := list.FirstRepeat(list.Map(names, strings.ToLower))
	ending := filepath.Ext(file)
	return list.Map(list.Range(len(names)), func(k int) string {
		if areAlike {
			names[k] += fmt.Sprint("_", k+1)
		}
		return strings.TrimSuffix(file, ending) + "." + names[k] + ending
	})
}
