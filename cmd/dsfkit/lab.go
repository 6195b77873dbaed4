package main

import (
	"net"
	"os"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf"
	"github.com/dsfkit/dsf/internal/notebook/lab"
	"github.com/dsfkit/dsf/internal/support/option"
)

func labCommand() *cobra.Command {
	options := lab.ServeOptions{Token: os.Getenv("DSFKIT_TOKEN")}
	var noBrowser, setupOnly bool
	command := &cobra.Command{
		Use:   "lab [DIR]",
		Short: "Open JupyterLab with the Go kernel, setting it up on first use",
		Long: "Open JupyterLab with the Go kernel in DIR, setting it up on first use.\n\n" + workFolderHelp + `

The environment is private, and lives in DSFKIT_HOME or else in your cache folder.
The server asks for a token: DSFKIT_TOKEN, or else a fresh one that is printed.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if options.Port < 0 || options.Port > 65535 {
				return option.Errorf("--port %d; choose from 1 to 65535", options.Port)
			}
			if !setupOnly {
				if options.Folder, err = fillWorkFolder(command, args); err != nil {
					return err
				}
			}
			environment, err := lab.Prepare(command.Context(), dsf.Source, command.ErrOrStderr())
			if err != nil {
				return err
			}
			if setupOnly {
				return environment.InstallExtras(command.Context())
			}
			options.OpenBrowser = !noBrowser
			options.Ready = func(address string) {
				command.Printf("\nJupyterLab is ready. If no browser opens, go to\n\n    %s\n\nPress Ctrl-C here to stop it.\n\n", address)
			}
			return environment.Serve(command.Context(), options)
		},
	}
	command.Flags().IPVar(&options.IP, "ip", net.IPv4(127, 0, 0, 1), "listen on `ADDRESS`; a container needs 0.0.0.0")
	command.Flags().IntVar(&options.Port, "port", 0, "listen on `PORT` (default: the first free one from 8888)")
	command.Flags().BoolVar(&noBrowser, "no-browser", false, "only print the address")
	command.Flags().BoolVar(&setupOnly, "setup-only", false, "set everything up, code completion and h5py too, and exit")
	return command
}

const workFolderHelp = `The tutorials go to DIR/tutorials and the example data to DIR/datasets. A file
that you have edited is never overwritten. DIR is by default the current folder,
or in a clone its work folder, which git ignores.`

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "examples [DIR]",
		Short: "Copy the example data and the tutorials to a folder",
		Long:  "Copy the example data and the tutorials to a folder.\n\n" + workFolderHelp,
		Args:  cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			folder, err := fillWorkFolder(command, args)
			if err == nil {
				command.Printf("The folders datasets and tutorials are in %s\n", folder.Path)
			}
			return err
		},
	}
}

func fillWorkFolder(command *cobra.Command, args []string) (*lab.WorkFolder, error) {
	path := ""
	if len(args) == 1 {
		path = args[0]
	}
	folder, err := lab.FillWorkFolder(path, dsf.Source)
	if err != nil {
		return nil, err
	}
	for _, name := range folder.Outdated {
		command.PrintErrf("Keeping your own %s; rename it to get this release's version too.\n", name)
	}
	return folder, nil
}

func healthCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "health",
		Short:  "Fail if JupyterLab was started and does not answer; for the image's health check",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE:   func(command *cobra.Command, _ []string) error { return lab.CheckServers(command.Context()) },
	}
}
