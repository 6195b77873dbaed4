// Command generate writes the simulated files of package datasets into the
// current folder. Run it with go generate ./datasets.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/internal/simulate"
)

func main() {
	if err := os.WriteFile("ring.csv", []byte(ring()), 0o644); err != nil {
		log.Fatal(err)
	}
}

// ring simulates levels of x1, x2 and x3 with each knocked down three times.
// h1 relays x1 → x2 and h2 relays x3 → x1, and neither is measured.
func ring() string {
	const (
		replicates = 3
		noise      = 0.03 // standard deviation of the entries of Λ
		input      = -0.3
	)
	a := mat.NewDense(5, 5, []float64{
		// x1 x2 x3 h1 h2
		-1, 0, 0, 0, -0.8,
		0, -1, 0, 0.9, 0,
		0, 0.5, -1, 0, 0,
		0.9, 0, 0, -1, 0,
		0, 0, 0.8, 0, -1,
	})
	controls := []float64{1, 1.2, 0.9}
	estimates := simulate.Estimates(rand.New(rand.NewPCG(1, 1)), simulate.SteadyState(a, len(controls)), noise, replicates)

	header := []string{"node", "control"}
	for j := range controls {
		for k := range replicates {
			header = append(header, fmt.Sprintf("x%d knockdown %d", j+1, k+1))
		}
	}
	lines := []string{strings.Join(header, ",")}
	for i, control := range controls {
		line := fmt.Sprintf("x%d,%.4f", i+1, control)
		for j := range controls {
			for _, g := range estimates {
				line += fmt.Sprintf(",%.4f", control+input*g[i][j])
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n") + "\n"
}
