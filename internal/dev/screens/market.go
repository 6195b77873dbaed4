package screens

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/dsfkit/dsf/internal/support/list"
)

// writeMatrix leaves room for the header, and fills it in once the entries have been counted.
func (s Screen) writeMatrix(folder string, genes, cells int, countsOf func(cell int) []int) (err error) {
	name := filepath.Join(folder, "matrix.mtx")
	if s.Packed {
		name += ".gz"
	}
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, file.Close()) }()
	if err := s.writeHeader(file, genes, cells, 0); err != nil {
		return err
	}
	entries := 0
	err = s.pack(file, gzip.BestSpeed, func(out *bufio.Writer) {
		rows := list.Map(list.Range(genes), func(gene int) string { return strconv.Itoa(gene+1) + " " })
		var lines []byte
		for cell := range cells {
			column := strconv.Itoa(cell+1) + " "
			lines = lines[:0]
			for gene, count := range countsOf(cell) {
				if count > 0 {
					lines = append(strconv.AppendInt(append(append(lines, rows[gene]...), column...), int64(count), 10), '\n')
					entries++
				}
			}
			_, _ = out.Write(lines) // flushing reports any failure
		}
	})
	if err != nil {
		return err
	}
	return s.writeHeader(io.NewOffsetWriter(file, 0), genes, cells, entries)
}

// writeHeader takes as many bytes for any number of entries.
func (s Screen) writeHeader(file io.Writer, genes, cells, entries int) error {
	return s.pack(file, gzip.NoCompression, func(out *bufio.Writer) {
		_, _ = fmt.Fprintf(out, "%%%%MatrixMarket matrix coordinate integer general\n%% simulated\n%d %d %-15d\n", genes, cells, entries)
	})
}

// pack writes one member of a gzip file, or else plain text.
func (s Screen) pack(file io.Writer, level int, write func(*bufio.Writer)) error {
	finish := func() error { return nil }
	if s.Packed {
		packer, _ := gzip.NewWriterLevel(file, level) // the levels are gzip's own
		file, finish = packer, packer.Close
	}
	out := bufio.NewWriterSize(file, 1<<20)
	write(out)
	return cmp.Or(out.Flush(), finish())
}
