package lab

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

//go:embed execute.py
var executeScript string

// CheckNotebook refuses what is not a Go notebook, before any set-up is spent on it.
func CheckNotebook(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%w; check the notebook's name and place", err)
	}
	var notebook struct {
		Cells []struct {
			Type   string          `json:"cell_type"`
			Source json.RawMessage `json:"source"`
		}
		Format   int `json:"nbformat"`
		Metadata *struct{ Kernelspec struct{ Language string } }
	}
	whole := json.Unmarshal(content, &notebook) == nil && notebook.Cells != nil && notebook.Metadata != nil && notebook.Format == 4
	for _, cell := range notebook.Cells {
		whole = whole && cell.Type != "" && cell.Source != nil
	}
	if !whole {
		return fmt.Errorf("%s: this is not a Jupyter notebook of format 4; give an .ipynb file saved by JupyterLab", path)
	}
	if language := notebook.Metadata.Kernelspec.Language; language != "" && language != "go" {
		return fmt.Errorf("%s: this is a %q notebook; dsfkit runs Go notebooks only", path, language)
	}
	return nil
}

// RunOptions steer Run.
type RunOptions struct {
	// SaveAs, if set, gets a copy with the outputs, even after a failure.
	SaveAs string
	// InPlace writes the outputs to the notebook itself, if every cell succeeds.
	InPlace bool
	// Static asks cells for pictures without scripts, and leaves progress bars out.
	Static bool
}

// Run executes a notebook in its own folder, up to the first cell that fails,
// and passes on what the cells print.
func (e *Environment) Run(ctx context.Context, notebook string, options RunOptions, stdout io.Writer) error {
	before, err := os.ReadFile(notebook)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "dsfkit-run-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a leftover temporary file harms nothing
	result := filepath.Join(scratch, "result.ipynb")

	cmd := e.jupyter(ctx, executeScript, kernelName, notebook, result)
	cmd.Stdout, cmd.Stderr = stdout, e.Log
	if options.Static {
		cmd.Env = append(cmd.Env, "DSFKIT_STATIC=1")
	}
	if err = cmd.Run(); err != nil {
		err = fmt.Errorf("%s did not run to its end; the cause is above", notebook)
	}
	switch executed, missing := os.ReadFile(result); {
	case missing != nil:
		return cmp.Or(err, missing)
	case options.SaveAs != "":
		return errors.Join(err, atomicfile.Write(options.SaveAs, executed, 0o644))
	case options.InPlace && err == nil:
		return replace(notebook, before, executed)
	}
	return err
}

// replace keeps a notebook's permissions, links to it, and edits made while it ran.
func replace(notebook string, before, after []byte) error {
	file, err := filepath.EvalSymlinks(notebook)
	if err != nil {
		return err
	}
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	if now, err := os.ReadFile(file); err != nil || !bytes.Equal(now, before) {
		return fmt.Errorf("%s was changed while it ran, so its outputs are not saved; run it again", notebook)
	}
	return atomicfile.Write(file, after, info.Mode().Perm())
}
