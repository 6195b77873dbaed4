package lab

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/dsfkit/dsf/internal/atomicfile"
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

// Run executes a notebook in its own folder, up to the first cell that fails,
// and passes on what the cells print. The notebook is left as it is; if saveAs
// is set, a copy with the outputs goes there, even after a failure.
func (e *Environment) Run(ctx context.Context, notebook, saveAs string, stdout io.Writer) error {
	scratch, err := os.MkdirTemp("", "dsfkit-run-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a leftover temporary file harms nothing
	result := filepath.Join(scratch, "result.ipynb")

	cmd := e.jupyter(ctx, executeScript, kernelName, notebook, result)
	cmd.Stdout, cmd.Stderr = stdout, e.log
	if err = cmd.Run(); err != nil {
		err = fmt.Errorf("%s did not run to its end; the cause is above", notebook)
	}
	if executed, missing := os.ReadFile(result); missing == nil && saveAs != "" {
		err = errors.Join(err, atomicfile.Write(saveAs, executed, 0o644))
	}
	return err
}
