// Command installtools installs JupyterLab, GoNB, gopls and h5py. It builds without
// the toolkit's source, so the image's slowest layer outlasts changes to that.
package main

import (
	"context"
	"log"
	"os"

	"github.com/dsfkit/dsf/internal/notebook/lab"
)

func main() {
	if err := lab.InstallTools(context.Background(), os.Stderr); err != nil {
		log.Fatal(err)
	}
}
