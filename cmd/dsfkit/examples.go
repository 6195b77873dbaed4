package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf"
	"github.com/dsfkit/dsf/internal/notebook/lab"
)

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
