//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

const (
	replicates   = 3
	linksPerNode = 2
	variance     = 1e-3
	headerBytes  = 128 // of a .npy file; the peers skip as many
)

// writeProblem saves noisy responses of a random network as a .npy file.
func writeProblem(file string, s shape, seed int) error {
	rng, noise := rand.New(rand.NewPCG(uint64(seed), 0)), simulate.Noise{Feedback: math.Sqrt(variance)}
	steady, q := simulate.Network(rng, s.Nodes, linksPerNode/float64(s.Nodes-1))
	axes := fmt.Sprintf("%d, %d, %[2]d", replicates, s.Nodes)
	if s.Frequencies == 0 {
		return writeNPY(file, "f8", axes, simulate.Draw(rng, [][][]float64{steady}, noise, replicates))
	}
	g, identity := make([][][]complex128, s.Frequencies), numeric.Identity[complex128](s.Nodes, s.Nodes)
	shifted := list.MapRows(q, func(gain float64) complex128 { return complex(-gain, 0) })
	for f := range g { // G(iω) of dx/dt = (Q − I)x + u
		for i := range shifted {
			shifted[i][i] = complex(1, float64(f+1)/float64(len(g)))
		}
		var ok bool
		if g[f], ok = linalg.SolveSquare(shifted, identity); !ok {
			return errors.New("the network has a pole on the frequency grid")
		}
	}
	return writeNPY(file, "c16", fmt.Sprintf("%d, %s", len(g), axes), simulate.Draw(rng, g, noise, replicates))
}

func writeNPY[T linalg.Scalar](file, kind, axes string, responses [][][][]T) error {
	description := fmt.Sprintf("{'descr': '<%s', 'fortran_order': False, 'shape': (%s), }", kind, axes)
	content := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), headerBytes-10)
	content = fmt.Appendf(content, "%-*s\n", headerBytes-len(content)-1, description)
	content, err := binary.Append(content, binary.LittleEndian, slices.Concat(slices.Concat(slices.Concat(responses...)...)...))
	if err != nil {
		return err
	}
	return os.WriteFile(file, content, 0o600)
}

// readProblem reads a row at a time, so that reading adds nothing to the peak memory.
func readProblem[T linalg.Scalar](file string, s shape) ([][][][]T, error) {
	opened, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer opened.Close() //nolint:errcheck // it was only read
	rows := linalg.NewMatrix[T](max(s.Frequencies, 1)*replicates*s.Nodes, s.Nodes)
	numbers := bufio.NewReader(io.NewSectionReader(opened, headerBytes, math.MaxInt32))
	for _, row := range rows {
		if err := binary.Read(numbers, binary.LittleEndian, row); err != nil {
			return nil, err
		}
	}
	return slices.Collect(slices.Chunk(slices.Collect(slices.Chunk(rows, s.Nodes)), replicates)), nil
}
