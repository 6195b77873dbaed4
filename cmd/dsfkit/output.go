package main

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/spf13/cobra"
)

// extra is something that a flag adds to a result, and its field in the JSON.
type extra struct {
	field string
	value fmt.Stringer
}

// emit prints a result as JSON, or as text with more below it. Its warnings go to
// standard error, and so are taken out of the text.
func emit(command *cobra.Command, asJSON bool, result fmt.Stringer, warnings *[]string, more ...extra) (err error) {
	raised := *warnings
	var output []byte
	if asJSON {
		output, err = withFields(result, more)
	} else {
		*warnings = nil
		output = []byte(result.String())
		for _, part := range more {
			output = fmt.Append(output, "\n\n", part.value.String())
		}
	}
	if err == nil {
		_, err = command.OutOrStdout().Write(append(output, '\n'))
	}
	for _, warning := range raised {
		command.PrintErrln("Warning:", warning)
	}
	return err
}

// withFields returns a result's JSON object with more fields at its end.
func withFields(result any, more []extra) ([]byte, error) {
	object, err := json.Marshal(result)
	for k := 0; k < len(more) && err == nil; k++ {
		var value []byte
		value, err = json.Marshal(more[k].value)
		object = fmt.Appendf(object[:len(object)-1], ",%q:%s}", more[k].field, value)
	}
	return object, err
}

// progress reports on standard error every few seconds, so quick work is silent.
func progress(command *cobra.Command, work string) func(done, total int) {
	reported := time.Now()
	return func(done, total int) {
		if time.Since(reported) > 2*time.Second {
			command.PrintErrf("%s: %d%% done\n", work, 100*done/total)
			reported = time.Now()
		}
	}
}
