package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/lab"
)

func labCommand() *cobra.Command {
	var options lab.ServeOptions
	var noBrowser, setupOnly bool
	command := &cobra.Command{
		Use:   "lab [DIR]",
		Short: "Open JupyterLab with the Go kernel, setting it up on first use",
		Long: `Open JupyterLab with the Go kernel, setting it up on first use.

Without DIR it opens the tutorials. With DIR it opens that folder, and copies the
tutorials that are missing into DIR/tutorials. The environment is private, and
lives in DSFKIT_HOME or else in your cache folder.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if options.Port < 0 || options.Port > 65535 {
				return fmt.Errorf("%w: --port %d; choose from 1 to 65535", dsfkit.ErrOption, options.Port)
			}
			environment, err := lab.Prepare(command.Context(), command.ErrOrStderr())
			if err != nil {
				return err
			}
			if setupOnly {
				return environment.BuildCompletion(command.Context())
			}
			if len(args) == 1 {
				options.Folder = args[0]
			}
			options.OpenBrowser = !noBrowser
			options.Ready = func(address string) {
				command.Printf("\nJupyterLab is ready. If no browser opens, go to\n\n    %s\n\nPress Ctrl-C here to stop it.\n\n", address)
			}
			return environment.Serve(command.Context(), options)
		},
	}
	command.Flags().IntVar(&options.Port, "port", 0, "listen on `PORT` (default: the first free one from 8888)")
	command.Flags().BoolVar(&noBrowser, "no-browser", false, "only print the address")
	command.Flags().BoolVar(&setupOnly, "setup-only", false, "set everything up, code completion too, and exit")
	return command
}
