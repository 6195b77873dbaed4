// Command dsfkit reconstructs networks from a shell, and starts JupyterLab for
// doing so in notebooks. Run it with --help for its commands.
package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/option"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	if status, supervised := superviseIfFirst(); supervised {
		os.Exit(status)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute runs a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	parsed := false // errors before this are about the command line itself
	root := &cobra.Command{
		Use:               "dsfkit",
		Short:             "Find who acts on whom from noisy perturbation experiments",
		Version:           dsfkit.Version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		PersistentPreRun:  func(*cobra.Command, []string) { parsed = true },
		RunE: func(*cobra.Command, []string) error {
			return option.Errorf("name a command: bound, examples, inspect, lab, plan, predict, reconstruct, run, simulate or study")
		},
	}
	root.AddCommand(labCommand(), examplesCommand(), runCommand(), inspectCommand(), reconstructCommand(), predictCommand(),
		simulateCommand(), boundCommand(), planCommand(), studyCommand(), healthCommand(), taskCommand())
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		root.PrintErrln("dsfkit: interrupted")
		return exitInterrupted
	case !parsed || errors.Is(err, dsfkit.ErrOption):
		root.PrintErrf("dsfkit: %v\nUsage: %s\nSee %q.\n", err, command.UseLine(), command.CommandPath()+" --help")
		return exitUsage
	}
	root.PrintErrln("dsfkit:", err)
	return exitFailure
}
