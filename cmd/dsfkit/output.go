package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/viz"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// output is the flags that say where a command's result goes.
type output struct {
	report, title string
	json          bool
	detail        bool
}

func (o *output) register(command *cobra.Command) {
	command.Flags().StringVar(&o.report, "report", "", "also write everything, with figures, to one `FILE.html`")
	command.Flags().StringVar(&o.title, "title", "", "`TEXT` at the top of a report or a picture")
	command.Flags().BoolVar(&o.json, "json", false, "print the whole result as JSON")
	command.PreRunE = func(*cobra.Command, []string) error {
		if o.report == "" {
			return nil
		}
		return viz.CheckReport(o.report) // which spares long work whose report could not be written
	}
}

// registerDetail is for results that print only their first table unless asked.
func (o *output) registerDetail(command *cobra.Command) {
	command.Flags().BoolVar(&o.detail, "detail", false, "print every table, not only the answer")
}

// extra is something that a flag adds to a result, and its field in the JSON.
type extra struct {
	field string
	value fmt.Stringer
}

// emit writes any report, and prints a result as JSON, or as text with more below it.
// Its warnings go to standard error, and so are taken out of the text.
func (o *output) emit(command *cobra.Command, result fmt.Stringer, warnings []string, more ...extra) (err error) {
	if err := o.writeReport(result, more); err != nil {
		return err
	}
	defer warn(command, warnings)
	var text []byte
	if o.json {
		text, err = withFields(result, more)
	} else {
		if tabulated, ok := result.(interface{ Tables() []dsfkit.Table }); ok && o.detail {
			more = append(more, list.Map(tabulated.Tables()[1:], func(t dsfkit.Table) extra { return extra{value: t} })...)
		}
		parts := list.Map(itemsOf(result, more), func(item any) string { return words.WithoutWarnings(fmt.Sprint(item), warnings) })
		text = []byte(strings.Join(parts, "\n\n"))
	}
	if err == nil {
		_, err = command.OutOrStdout().Write(append(text, '\n'))
	}
	return err
}

func itemsOf(result fmt.Stringer, more []extra) []any {
	return append([]any{result}, list.Map(more, func(part extra) any { return part.value })...)
}

func (o *output) writeReport(result fmt.Stringer, more []extra) (err error) {
	if o.report != "" {
		_, err = viz.Report(o.report, append([]any{viz.Title(o.title)}, itemsOf(result, more)...)...)
	}
	return err
}

func warn(command *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		command.PrintErrln("Warning:", warning)
	}
}

// withFields returns a result's JSON object with more fields at its end.
func withFields(result any, more []extra) (object []byte, err error) {
	if own, ok := result.(json.Marshaler); ok {
		object, err = own.MarshalJSON() // json.Marshal would copy it twice more
	} else {
		object, err = json.Marshal(result)
	}
	for k := 0; k < len(more) && err == nil; k++ {
		var value []byte
		value, err = json.Marshal(more[k].value)
		object = fmt.Appendf(object[:len(object)-1], ",%q:%s}", more[k].field, value)
	}
	return object, err
}

// progress reports on standard error every few seconds, so quick work is silent.
func progress(command *cobra.Command, work string) func(done, total int) {
	const shortestPause, longestPause = 2 * time.Second, time.Minute
	var pace phrase.Pace
	start, next := time.Now(), time.Now().Add(shortestPause)
	return func(done, total int) {
		if text := pace.Describe(time.Now(), done, total); time.Now().After(next) {
			command.PrintErrf("%s: %s\n", work, text)
			next = time.Now().Add(min(max(time.Since(start)/10, shortestPause), longestPause))
		}
	}
}
