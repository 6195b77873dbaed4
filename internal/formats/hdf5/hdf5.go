// Package hdf5 runs scripts that read HDF5 files with a pinned h5py, which is installed on first need.
package hdf5

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/dsfkit/dsf/internal/support/home"
)

//go:embed requirements.txt
var requirements []byte

// Install sets h5py up unless it is there, and returns its Python.
func Install(ctx context.Context, log io.Writer) (python string, err error) {
	folder, err := home.Open(log)
	if err != nil {
		return "", err
	}
	environment := folder.Python(home.Packages{Name: "h5py", Title: "h5py", Module: "h5py", Requirements: requirements})
	return environment.Program, folder.Ensure(ctx, environment.Part)
}

// HasSignature reports whether content starts as an HDF5 file does.
func HasSignature(content []byte) bool { return bytes.HasPrefix(content, []byte("\x89HDF\r\n\x1a\n")) }

// refused is the exit status of a script whose last words are a whole message, with its remedy.
const refused = 3

// Run gives a script's output to read, as it comes.
func Run(script string, read func(io.Reader) error, args ...string) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	python, err := Install(ctx, os.Stderr)
	if err != nil {
		return fmt.Errorf("it is an HDF5 file, which is read with h5py: %w", err)
	}
	var complaint bytes.Buffer
	cmd := home.Command(ctx, python, append([]string{"-I", "-X", "utf8", "-W", "ignore", "-c", script}, args...)...)
	cmd.Stderr, cmd.Env = &complaint, append(cmd.Env, "HDF5_USE_FILE_LOCKING=FALSE") // shared and read-only disks often have no locks
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return fmt.Errorf("h5py did not start (%w); delete %s and try again", err, filepath.Dir(filepath.Dir(python)))
	}
	readErr := read(output)
	if readErr != nil && !errors.Is(readErr, io.EOF) && !errors.Is(readErr, io.ErrUnexpectedEOF) {
		stop()
		_ = cmd.Wait() // it fails only because it was stopped
		return readErr
	}
	if err := cmp.Or(cmd.Wait(), readErr); err != nil {
		text := strings.TrimSpace(complaint.String())
		cause := cmp.Or(text[strings.LastIndexByte(text, '\n')+1:], err.Error())
		if cmd.ProcessState.ExitCode() == refused {
			return errors.New(cause)
		}
		return fmt.Errorf("the HDF5 file is damaged or cut short (%s); save or download it again", cause)
	}
	return nil
}
