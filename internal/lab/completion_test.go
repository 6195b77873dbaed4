package lab

import (
	"io"
	"strings"
	"testing"
)

// gopls starts beside the kernel, so the first requests may find nothing.
const askForCompletion = `
import subprocess, time
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel(kernel_name="gonb", stderr=subprocess.DEVNULL)
try:
    for _ in range(60):
        matches = client.complete("%%\ndsfkit.Recon", reply=True, timeout=120)["content"]["matches"]
        if matches:
            break
        time.sleep(1)
    print(matches)
finally:
    manager.shutdown_kernel()
`

func TestKernelCompletesToolkitNames(t *testing.T) {
	if testing.Short() {
		t.Skip("needs the notebook environment, and -short is set")
	}
	e, err := Prepare(t.Context(), io.Discard)
	if err == nil {
		err = e.BuildCompletion(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	output, err := e.jupyter(t.Context(), askForCompletion).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "ReconstructWith") {
		t.Errorf("%v: %s", err, output)
	}
}
