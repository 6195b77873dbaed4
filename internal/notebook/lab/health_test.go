package lab

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
)

func TestOnlyAServerThatRunsAndFailsIsUnhealthy(t *testing.T) {
	home := t.TempDir()
	t.Setenv("DSFKIT_HOME", home)
	if err := CheckServers(t.Context()); err != nil {
		t.Errorf("a batch run: %v", err)
	}
	var status atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(int(status.Load())) }))
	defer server.Close()
	const noProcess = 1 << 30
	for _, c := range []struct {
		pid, status int
		isHealthy   bool
	}{{os.Getpid(), 200, true}, {os.Getpid(), 500, false}, {noProcess, 500, true}} {
		status.Store(int64(c.status))
		record := fmt.Sprintf(`{"pid": %d, "hostname": "0.0.0.0", "port": %d}`, c.pid, server.Listener.Addr().(*net.TCPAddr).Port)
		write(t, filepath.Join(home, "jupyter-0", "runtime", "jpserver-1.json"), record)
		if err := CheckServers(t.Context()); (err == nil) != c.isHealthy {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
