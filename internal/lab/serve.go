package lab

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"time"

	"github.com/dsfkit/dsf/internal/atomicfile"
)

// Users save their own notebooks beside the tutorials.
var tutorialName = regexp.MustCompile(`^\d\d-.*\.ipynb$`)

// ServeOptions steer Serve.
type ServeOptions struct {
	Folder      string // the checkout's notebooks if empty
	Port        int    // the first free one from 8888 if 0
	OpenBrowser bool
	// Ready is told the address, with its token, once the server listens.
	Ready func(address string)
}

// Serve runs JupyterLab on loopback until it is shut down or ctx is done.
func (e *Environment) Serve(ctx context.Context, options ServeOptions) error {
	root, page, err := e.layOutFolder(options.Folder)
	if err != nil {
		return err
	}
	log, err := os.CreateTemp(e.jupyterData(), "server-*.log") // private, as it may hold the token
	if err != nil {
		return err
	}
	defer os.Remove(log.Name()) //nolint:errcheck // its end is in the error, if any
	defer log.Close()           //nolint:errcheck // only the server writes to it

	token := rand.Text()
	cmd := e.jupyter(ctx, "from jupyterlab.labapp import main; main()", serverArguments(root, page, options)...)
	// In the environment, other users cannot read the token as they could an argument.
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = root, append(cmd.Env, "JUPYTER_TOKEN="+token), log, log
	// Open tabs are remembered by relative path, so each folder needs its own record.
	cmd.Env = append(cmd.Env, "JUPYTERLAB_WORKSPACES_DIR="+e.folder(filepath.Join("workspaces", "folder"), []byte(root)))
	e.say("Starting JupyterLab in %s", root)
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start JupyterLab (%w); delete %s and run the same command again", err, e.pythonFolder())
	}

	running, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	background.Go(func() {
		if port, ok := e.awaitPort(running, cmd.Process.Pid, token); ok {
			options.Ready(fmt.Sprintf("http://127.0.0.1:%d%s?token=%s", port, page, token))
			e.addCompletion(running)
		}
	})
	err = cmd.Wait()
	stop()
	background.Wait()
	if err != nil && ctx.Err() == nil {
		output, _ := os.ReadFile(log.Name())
		return fmt.Errorf("JupyterLab stopped: %w\n%s\nIf the port is in use, choose another with --port", err, lastLines(output))
	}
	return nil
}

func serverArguments(root, page string, options ServeOptions) []string {
	args := []string{
		"--ServerApp.ip=127.0.0.1",
		"--ServerApp.root_dir=" + root,
		"--ServerApp.allow_root=True", // containers have no other user; the token still guards it
		"--LabApp.open_browser=" + strconv.FormatBool(options.OpenBrowser),
		"--LabApp.default_url=" + page,
		"--LabApp.extension_manager=readonly", // the usual one fetches a catalogue
		"--MappingKernelManager.default_kernel_name=" + kernelName,
	}
	if options.Port != 0 {
		args = append(args, fmt.Sprintf("--ServerApp.port=%d", options.Port), "--ServerApp.port_retries=0")
	}
	return args
}

// layOutFolder returns the folder to serve and the page to open. A folder of
// the user's gets the tutorials that it lacks, and opens one only the first time.
func (e *Environment) layOutFolder(folder string) (root, page string, err error) {
	source := filepath.Join(e.checkout, "notebooks")
	entries, err := os.ReadDir(source)
	if err != nil {
		return "", "", fmt.Errorf("%w; restore the tutorials with git checkout notebooks", err)
	}
	if root, err = filepath.Abs(folder); err != nil {
		return "", "", err
	}
	if folder == "" {
		root = source
	}
	for _, entry := range entries {
		name := entry.Name()
		if !tutorialName.MatchString(name) {
			continue
		}
		if root == source {
			return root, "/lab/tree/" + url.PathEscape(name), nil
		}
		content, err := os.ReadFile(filepath.Join(source, name))
		if err != nil {
			return "", "", err
		}
		target := filepath.Join(root, "tutorials", name)
		if page == "" && !exists(target) {
			page = "/lab/tree/tutorials/" + url.PathEscape(name)
		}
		if err := atomicfile.WriteIfAbsent(target, content); err != nil {
			return "", "", err
		}
	}
	if page == "" {
		page = "/lab"
	}
	return root, page, nil
}

// awaitPort waits for the file in which a server records where it listens. The
// token tells it from a file that a killed server left behind.
func (e *Environment) awaitPort(ctx context.Context, pid int, token string) (port int, ok bool) {
	file := filepath.Join(e.jupyterData(), "runtime", fmt.Sprintf("jpserver-%d.json", pid))
	for {
		var server struct {
			Port  int
			Token string
		}
		if content, err := os.ReadFile(file); err == nil && json.Unmarshal(content, &server) == nil && server.Token == token && listens(ctx, server.Port) {
			return server.Port, true
		}
		select {
		case <-ctx.Done():
			return 0, false
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func listens(ctx context.Context, port int) bool {
	connection, err := new(net.Dialer).DialContext(ctx, "tcp", fmt.Sprintf("127.0.0.1:%d", port))
	return err == nil && connection.Close() == nil
}
