// Package limit holds the largest inputs that are read. Each is checked before
// the memory for it is taken.
package limit

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"strconv"
)

// The limits.
const (
	Bytes = 1 << 30 // of one file, and of its contents once decompressed
	Lines = 1 << 25
	Line  = 1 << 24 // bytes
)

const usualNodes = 5000

var (
	// Nodes limits those perturbed.
	Nodes = mostNodes(os.Getenv("DSFKIT_MOST_NODES"))
	// Values limits the cells of one table or array, and the responses in all.
	Values = int(1 << 27 * float64(Nodes) * float64(Nodes) / (usualNodes * usualNodes))
)

// mostNodes only raises the limit, for a machine with the memory.
func mostNodes(asked string) int {
	const most = 19_000             // with more the values would not fit 31 bits
	nodes, _ := strconv.Atoi(asked) // the error at the limit says what to set
	return min(max(nodes, usualNodes), most)
}

// CheckBytes refuses too large a size; what says of what.
func CheckBytes(what string, size float64) error {
	if size > Bytes {
		return fmt.Errorf("%s %.1f GiB, and the limit is 1 GiB; save only the perturbed nodes and their experiments", what, size/Bytes)
	}
	return nil
}

// CheckValues refuses too many numbers. The count is a float so that it cannot overflow.
func CheckValues(count float64) error {
	if count > float64(Values) {
		return fmt.Errorf("it would hold %.3g numbers, and the limit is %d; use fewer nodes, replicates or frequencies", count, Values)
	}
	return nil
}

// CheckText refuses a text table of too many cells or lines, or with too long a line.
func CheckText(cells, lines, longestLine int) error {
	switch {
	case cells > Values:
		return CheckValues(float64(cells))
	case lines > Lines:
		return fmt.Errorf("it has %d lines, and the limit is %d; save it as a wide table, or use fewer nodes or samples", lines, Lines)
	case longestLine > Line:
		return fmt.Errorf("a line has %d bytes, and the limit is %d; check its line ends, or turn the table round", longestLine, Line)
	}
	return nil
}

// CheckResponses refuses too many nodes, or too many matrices of their size.
func CheckResponses(nodes, matrices int) error {
	if nodes > Nodes {
		return fmt.Errorf("there are %d perturbed nodes, and the limit is %d; reconstruct a part of the network, "+
			"or on a large machine set DSFKIT_MOST_NODES to that number", nodes, Nodes)
	}
	return CheckValues(float64(nodes) * float64(nodes) * float64(matrices))
}

// OpenZip opens an archive that says it is small enough. Package zip holds each
// member to the size that it declares.
func OpenZip(content []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short (%w); save or download it again", err)
	}
	size := 0.0
	for _, member := range archive.File {
		size += float64(member.UncompressedSize64)
	}
	return archive, CheckBytes("it unpacks to", size)
}
