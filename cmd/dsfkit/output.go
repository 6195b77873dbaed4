package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// emit prints a result as JSON, or as text with more below it. Its warnings go to
// standard error, and so are taken out of the text.
func emit(command *cobra.Command, asJSON bool, result fmt.Stringer, warnings *[]string, more ...fmt.Stringer) (err error) {
	raised := *warnings
	if asJSON {
		err = json.NewEncoder(command.OutOrStdout()).Encode(result)
	} else {
		*warnings = nil
		parts := []string{result.String()}
		for _, part := range more {
			parts = append(parts, part.String())
		}
		_, err = fmt.Fprintln(command.OutOrStdout(), strings.Join(parts, "\n\n"))
	}
	for _, warning := range raised {
		command.PrintErrln("Warning:", warning)
	}
	return err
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
