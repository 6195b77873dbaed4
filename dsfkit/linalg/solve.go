package linalg

// Product returns AB, with all three given by rows. B must have a row.
func Product[T Scalar](a, b [][]T) [][]T {
	product := NewMatrix[T](len(a), len(b[0]))
	for i, row := range a {
		for k, entry := range row {
			addScaled(product[i], entry, b[k])
		}
	}
	return product
}

// SolveSquare returns X with AX = B, all three given by rows, and false if A is
// singular to working precision.
func SolveSquare(a, b [][]complex128) (x [][]complex128, ok bool) {
	// Rows of one length keep slow and fast equations from looking dependent.
	a, b = cloneMatrix(a), cloneMatrix(b)
	for i := range a {
		length := norm(a[i])
		for _, row := range [2][]complex128{a[i], b[i]} {
			for k := range row {
				row[k] = Divide(row[k], length)
			}
		}
	}
	f := Factorise(Transpose(a), Transpose(b))
	if f.dependence.Singular() {
		return nil, false
	}
	x = Transpose(f.solutions)
	for k, row := range x {
		for j := range row {
			row[j] = Divide(row[j], f.scales[k])
		}
	}
	return x, true
}
