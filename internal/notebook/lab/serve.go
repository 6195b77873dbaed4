package lab

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/dsfkit/dsf/internal/support/home"
)

// ServeOptions steer Serve.
type ServeOptions struct {
	Folder      *WorkFolder
	IP          net.IP
	Token       string // a fresh one if empty
	Port        int    // the first free one from 8888 if 0
	OpenBrowser bool
	// Ready is told the address, with its token, once the server listens.
	Ready func(address string)
}

// Serve runs JupyterLab until it is shut down or ctx is done.
func (e *Environment) Serve(ctx context.Context, options ServeOptions) error {
	root, page := options.Folder.Path, "/lab"
	if tutorial := options.Folder.firstTutorial; tutorial != "" {
		page += "/tree/" + tutorial
	}
	log, err := os.CreateTemp(e.jupyterData(), "server-*.log") // private, as it may hold the token
	if err != nil {
		return err
	}
	defer os.Remove(log.Name()) //nolint:errcheck // its end is in the error, if any
	defer log.Close()           //nolint:errcheck // only the server writes to it

	token := cmp.Or(options.Token, rand.Text())
	cmd := e.jupyter(ctx, "from jupyterlab.labapp import main; main()", serverArguments(root, page, options)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = root, log, log
	// In the environment, other users cannot read the token as they could an argument.
	cmd.Env = append(cmd.Env, "JUPYTER_TOKEN="+token)
	// Open tabs are remembered by relative path, so each folder needs its own record.
	cmd.Env = append(cmd.Env, "JUPYTERLAB_WORKSPACES_DIR="+e.Folder(filepath.Join("workspaces", "folder"), []byte(root)))
	e.Sayf("Starting JupyterLab in %s", root)
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start JupyterLab (%w); delete %s and run the same command again", err, e.jupyterEnvironment().Folder)
	}

	running, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	background.Go(func() {
		if host, ok := e.awaitServer(running, cmd.Process.Pid, token); ok {
			address := url.URL{Scheme: "http", Host: host, Path: page, RawQuery: "token=" + url.QueryEscape(token)}
			options.Ready(address.String())
			e.addCompletion(running)
		}
	})
	err = cmd.Wait()
	stop()
	background.Wait()
	if err != nil && ctx.Err() == nil {
		output, _ := os.ReadFile(log.Name())
		return fmt.Errorf("JupyterLab stopped: %w\n%s\nIf the port is in use, choose another with --port", err, home.LastLines(output))
	}
	return nil
}

func serverArguments(root, page string, options ServeOptions) []string {
	args := []string{
		"--ServerApp.ip=" + options.IP.String(),
		"--ServerApp.root_dir=" + root,
		"--ServerApp.allow_root=True", // some machines have no other user; the token still guards it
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

// awaitServer waits for the file in which a server records its port, and returns
// where to reach it. The token tells it from a file that a killed server left behind.
func (e *Environment) awaitServer(ctx context.Context, pid int, token string) (host string, ok bool) {
	file := filepath.Join(e.jupyterData(), "runtime", fmt.Sprintf("jpserver-%d.json", pid))
	for {
		if server, ok := readServer(file); ok && server.Token == token {
			host := server.host()
			if connection, err := new(net.Dialer).DialContext(ctx, "tcp", host); err == nil && connection.Close() == nil {
				return host, true
			}
		}
		select {
		case <-ctx.Done():
			return "", false
		case <-time.After(100 * time.Millisecond):
		}
	}
}
