package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/browsertest"
)

// startLab runs dsfkit lab until the test ends, and returns the address that it prints.
func startLab(t *testing.T, folder string) string {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	reader, writer := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, []string{"lab", folder, "--no-browser"}, writer, writer)
		_ = writer.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-status != 0 {
			t.Error("dsfkit lab did not stop cleanly")
		}
	})
	for lines := bufio.NewScanner(reader); lines.Scan(); {
		if line := strings.TrimSpace(lines.Text()); strings.HasPrefix(line, "http://") {
			go func() { _, _ = io.Copy(io.Discard, reader) }()
			return line
		}
		t.Log(lines.Text())
	}
	t.Fatal("dsfkit lab printed no address")
	return ""
}

func withText(selector, text string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].find(e => e.textContent === %q)`, selector, text)
}

func chooseMenu(b *browsertest.Browser, menu, command string) {
	b.Click(withText(".lm-MenuBar-itemLabel", menu))
	b.Click(fmt.Sprintf(`document.querySelector('.lm-Menu-item[data-command=%q]')`, command))
}

func TestTutorialDrawsItsChartsInJupyterLab(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "my analyses")
	b := browsertest.Start(t, 1500, 1300)
	address := startLab(t, folder)

	server, _, _ := strings.Cut(address, "/lab")
	if !strings.HasPrefix(server, "http://127.0.0.1:") {
		t.Fatalf("the server is at %s", server)
	}
	response, err := http.Get(server + "/api/contents")
	if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusForbidden {
		t.Fatalf("without the token: %v, %v", response, err)
	}

	b.Open(address)
	b.Await(withText(".jp-Toolbar-kernelName", "Go (dsfkit)") + ` && !document.querySelector("#jupyterlab-splash")`)
	b.Click(`document.querySelector(".jp-Notebook h1")`)
	// JupyterLab drops a run that comes before the kernel, and may call a fresh one's status unknown.
	b.Await(`/Go \(dsfkit\) \| (Unknown|Idle)/.test(document.querySelector("#jp-main-statusbar").innerText) &&
		document.querySelector(".jp-DebuggerBugButton")`)
	chooseMenu(b, "Run", "runmenu:run-all")
	b.Await(`document.querySelectorAll(".dsfkit-figure").length === 4 && document.querySelector('.jp-Notebook-ExecutionIndicator[data-status="idle"]')`)
	for k := range 4 { // the network, the δ curve, and two more networks
		b.ExpectDrawn(k, true)
	}
	if row := browsertest.Evaluate[string](b, `document.querySelector(".dsfkit-marked").textContent`); !strings.HasPrefix(row, "3") || !strings.HasSuffix(row, "x1→x2, x3→x1, x2→x3") {
		t.Errorf("the δ table marks %q", row)
	}
	if text := browsertest.Evaluate[string](b, `document.querySelector('[data-mime-type="application/vnd.jupyter.stderr"]')?.textContent ?? ""`); text != "" {
		t.Errorf("a cell complained: %s", text)
	}
}
