package linalg

// The kernels below are the loops that long work spends its time in. This file
// has their portable forms, which also define them; kernel_amd64.s has the same
// in AVX2 and FMA, with AVX-512 for the product of tiles, and checks no bounds.

const (
	// A strip is stripWidth columns of a matrix, stored row after row. A tile of
	// tileRows rows of a strip fills 12 of AVX2's 16 registers.
	stripWidth = 12
	tileRows   = 4
)

// subtractTilesGo subtracts a product from one strip's width of each row:
// c[i][cFrom+j] −= Σ_t a[i][aFrom+t·aStep]·strip[t][j]. The rows must fill whole tiles.
func subtractTilesGo(c [][]float64, cFrom int, a [][]float64, aFrom, aStep int, strip []float64) {
	for i := 0; i < len(c); i += 2 {
		upper, lower := a[i], a[i+1]
		for j := 0; j < stripWidth; j += 4 {
			var u0, u1, u2, u3, l0, l1, l2, l3 float64
			for at, t := aFrom, j; t < len(strip); at, t = at+aStep, t+stripWidth {
				b, u, l := (*[4]float64)(strip[t:t+4]), upper[at], lower[at]
				u0, u1, u2, u3 = u0+u*b[0], u1+u*b[1], u2+u*b[2], u3+u*b[3]
				l0, l1, l2, l3 = l0+l*b[0], l1+l*b[1], l2+l*b[2], l3+l*b[3]
			}
			u, l := (*[4]float64)(c[i][cFrom+j:]), (*[4]float64)(c[i+1][cFrom+j:])
			u[0], u[1], u[2], u[3] = u[0]-u0, u[1]-u1, u[2]-u2, u[3]-u3
			l[0], l[1], l[2], l[3] = l[0]-l0, l[1]-l1, l[2]-l2, l[3]-l3
		}
	}
}

// subtractRowsGo subtracts Σ_t factors[t]·(row t) from dst, for a matrix whose
// strips start stride apart. dst must fill whole strips.
func subtractRowsGo(dst, strips []float64, stride int, factors []float64) {
	for j := 0; j < len(dst); j += 4 {
		d, at := (*[4]float64)(dst[j:]), j/stripWidth*stride+j%stripWidth
		d0, d1, d2, d3 := d[0], d[1], d[2], d[3]
		for _, factor := range factors {
			row := (*[4]float64)(strips[at : at+4])
			d0, d1, d2, d3 = d0-factor*row[0], d1-factor*row[1], d2-factor*row[2], d3-factor*row[3]
			at += stripWidth
		}
		d[0], d[1], d[2], d[3] = d0, d1, d2, d3
	}
}

// storeTermGo scales term, copies it to the first row of strips, and subtracts
// its squares from diagonal. It reports whether any of those is then below its
// limit. term must fill whole strips.
func storeTermGo(strips []float64, stride int, term []float64, scale float64, diagonal, limits []float64) (below bool) {
	for from := 0; from < len(term); from += stripWidth {
		row := strips[from/stripWidth*stride:][:stripWidth]
		for j := range row {
			i := from + j
			term[i] *= scale
			row[j] = term[i]
			diagonal[i] -= term[i] * term[i]
			below = below || diagonal[i] < limits[i]
		}
	}
	return below
}

// addCostsGo adds weight·x²/diagonal to costs, which must fill whole strips, and
// returns the least of them.
func addCostsGo(costs, x, diagonal []float64, weight float64) (least float64) {
	for i := range costs {
		costs[i] += weight * (x[i] * x[i]) / diagonal[i]
		if i == 0 || costs[i] < least {
			least = costs[i]
		}
	}
	return least
}

// gatherRowGo fills dst with one row of several strips, which lies at offset from the start of each.
func gatherRowGo(dst, cells []float64, starts []int, offset int) {
	for s, start := range starts {
		row := *(*stripRow)(cells[start+offset:])
		*(*stripRow)(dst[s*stripWidth:]) = row
	}
}
