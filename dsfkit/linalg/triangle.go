package linalg

import "slices"

// triangle is an upper-triangular matrix by columns; column k has k+1 entries.
type triangle[T Scalar] [][]T

// solve returns z with Rz = b, for the leading len(b) rows and columns of R.
func (r triangle[T]) solve(b []T) []T {
	z := slices.Clone(b)
	r.substitute(z, 0, len(z))
	return z
}

// substitute solves, in place, for the entries of z in one diagonal block of R.
func (r triangle[T]) substitute(z []T, from, to int) {
	for k := to - 1; k >= from; k-- {
		if z[k] != 0 {
			z[k] /= r[k][k]
			addScaled(z[from:k], -z[k], r[k][from:k])
		}
	}
}

// solveAll overwrites each b with R⁻¹b. If the targets are themselves upper
// triangular, saying so saves two thirds of the work.
func (r triangle[T]) solveAll(share sharer, targets [][]T, triangular bool) {
	if len(r) <= mostUnblocked {
		for _, b := range targets {
			r.substitute(b, 0, len(r))
		}
		return
	}
	var above packed[T]
	for from := roundUp(len(r), blockSize) - blockSize; from >= 0; from -= blockSize {
		to, active := min(from+blockSize, len(r)), targets
		if triangular {
			active = targets[from:]
		}
		above.pack(r[from:to], from)
		share(len(active), func(first, last int) {
			batch := active[first:last]
			for _, b := range batch {
				r.substitute(b, from, to)
			}
			above.subtractFrom(batch, 0, batch, from)
		})
	}
}

// inverseGram returns the columns of W = (RᴴR)⁻¹ = R⁻¹R⁻ᴴ.
func (r triangle[T]) inverseGram(share sharer) [][]T {
	inverse, w := NewMatrix[T](len(r), len(r)), NewMatrix[T](len(r), len(r))
	for c, column := range inverse {
		column[c] = 1
	}
	r.solveAll(share, inverse, true)
	if len(r) <= mostUnblocked {
		for c, column := range inverse {
			for k, entry := range column[:c+1] {
				addScaled(w[k][:c+1], conj(entry), column[:c+1])
			}
		}
		return w
	}
	var block packed[T]
	factors := NewMatrix[T](len(r), blockSize)
	for from := 0; from < len(r); from += blockSize {
		to := min(from+blockSize, len(r))
		block.pack(inverse[from:to], to)
		share(to, func(first, last int) {
			for t, column := range inverse[from:to] {
				for k := first; k < last; k++ {
					factors[k][t] = -conj(column[k])
				}
			}
			block.subtractFrom(w[first:last], 0, factors[first:last], 0)
		})
	}
	return w
}
