package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/dsfkit/dsf/internal/support/home"
)

// serverRecord is the file that a running JupyterLab keeps about itself.
type serverRecord struct {
	Pid, Port       int
	Hostname, Token string
}

func readServer(file string) (server serverRecord, ok bool) {
	content, err := os.ReadFile(file)
	return server, err == nil && json.Unmarshal(content, &server) == nil
}

// host is where to reach the server from its own machine.
func (s serverRecord) host() string {
	if net.ParseIP(s.Hostname).IsUnspecified() {
		s.Hostname = "127.0.0.1"
	}
	return net.JoinHostPort(s.Hostname, strconv.Itoa(s.Port))
}

func (s serverRecord) isRunning() bool {
	process, err := os.FindProcess(s.Pid)
	return s.Pid > 0 && err == nil && process.Signal(syscall.Signal(0)) == nil
}

// CheckServers asks each JupyterLab that is running from this environment for its version, which needs no token.
func CheckServers(ctx context.Context) error {
	folder, err := home.Locate()
	if err != nil {
		return err
	}
	files, _ := fs.Glob(os.DirFS(folder), "jupyter-*/runtime/jpserver-*.json") // the pattern is sound
	for _, file := range files {
		if server, ok := readServer(filepath.Join(folder, file)); ok && server.isRunning() {
			if err := askVersion(ctx, server.host()); err != nil {
				return fmt.Errorf("JupyterLab does not answer at %s: %w", server.host(), err)
			}
		}
	}
	return nil
}

func askVersion(ctx context.Context, host string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+host+"/api", nil)
	if err != nil {
		return err
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request) // with no proxy
	if err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		err = errors.New(response.Status)
	}
	return errors.Join(err, response.Body.Close())
}
