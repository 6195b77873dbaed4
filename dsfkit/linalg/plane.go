package linalg

// plane is the real or the imaginary part of a Hermitian matrix. It stores the
// lower triangle in strips, so that an update runs through memory in order.
type plane struct {
	cells  []float64
	starts []int       // by strip: where its row 0 would lie
	rows   [][]float64 // entry (i, j) is rows[i][starts[j/stripWidth]+j%stripWidth]
	mirror float64     // entry (j, i) is entry (i, j) times this: 1 or −1
}

type stripRow = [stripWidth]float64

func newPlane(size int, imaginary bool) plane {
	size = roundUp(size, stripWidth)
	p := plane{starts: make([]int, size/stripWidth), rows: make([][]float64, size), mirror: 1}
	if imaginary {
		p.mirror = -1
	}
	length := 0
	for s := range p.starts {
		p.starts[s] = length - s*stripWidth*stripWidth
		length += (size - s*stripWidth) * stripWidth
	}
	p.cells = aligned(length)
	for i := range p.rows {
		p.rows[i] = p.cells[i*stripWidth:]
	}
	return p
}

// below returns the cells from entry (i, j) on. Those of column j are stripWidth apart.
func (p *plane) below(i, j int) []float64 {
	return p.cells[p.starts[j/stripWidth]+i*stripWidth+j%stripWidth:]
}

// column copies column k to dst, of which it fills size entries and clears the rest.
func (p *plane) column(dst []float64, k, size int) {
	gatherRow(dst, p.cells, p.starts[:k/stripWidth+1], k*stripWidth)
	if p.mirror < 0 {
		for j, entry := range dst[:k] {
			dst[j] = -entry
		}
	}
	cells, lower := p.below(k, k), dst[k:size]
	for i := range lower {
		lower[i] = cells[i*stripWidth]
	}
	clear(dst[size:])
}

// setColumn is the inverse of column, for a matrix of size len(src).
func (p *plane) setColumn(src []float64, k int) {
	whole := k / stripWidth
	for s, start := range p.starts[:whole] {
		row := *(*stripRow)(src[s*stripWidth:])
		if p.mirror < 0 {
			for j := range row {
				row[j] = -row[j]
			}
		}
		*(*stripRow)(p.cells[start+k*stripWidth:]) = row
	}
	cells := p.below(k, whole*stripWidth)
	for j, entry := range src[whole*stripWidth : k] {
		cells[j] = p.mirror * entry
	}
	cells = p.below(k, k)
	for i, entry := range src[k:] {
		cells[i*stripWidth] = entry
	}
}

// subtractProduct subtracts AᵀB from the leading rows and columns, where A and B
// are the first depth rows of two panels.
func (p *plane) subtractProduct(size int, a, b *panel, depth int) {
	end := roundUp(size, tileRows)
	for from := 0; from < size; from += stripWidth {
		strip := b.columns[from][:depth*stripWidth]
		subtractTiles(p.rows[from:end], p.starts[from/stripWidth], a.columns[from:end], 0, stripWidth, strip)
	}
}

// panel is a few rows in strips.
type panel struct {
	cells   []float64
	stride  int         // from one strip to the next
	columns [][]float64 // entry (t, j) is columns[j][t*stripWidth]
}

func newPanel(rows, size int) panel {
	size = roundUp(size, stripWidth)
	p := panel{cells: aligned(rows * size), stride: rows * stripWidth, columns: make([][]float64, size)}
	for j := range p.columns {
		p.columns[j] = p.cells[j/stripWidth*p.stride+j%stripWidth:]
	}
	return p
}

// setTurned takes rows that alternate between real and imaginary parts, and
// stores them times −i.
func (p *panel) setTurned(source *panel, size, depth int) {
	for from := 0; from < size; from += stripWidth {
		for at := 0; at < depth*stripWidth; at += 2 * stripWidth {
			src, dst := (*[2 * stripWidth]float64)(source.columns[from][at:]), (*[2 * stripWidth]float64)(p.columns[from][at:])
			for j := range stripWidth {
				dst[j], dst[stripWidth+j] = src[stripWidth+j], -src[j]
			}
		}
	}
}
