//go:build !amd64

package vector

// The kernels; see vector_amd64.go.
var (
	Dot         = dotGo
	AddScaled   = addScaledGo
	AddProducts = addProductsGo
	dotsByFour  = dotsGo
)

// Multiply sets dst to the products of the entries of x and y.
func Multiply(dst, x, y []float64) {
	multiplyGo(dst, x, y)
}

// WeightedSquares returns the sum of weights[k]·x[k]².
func WeightedSquares(x, weights []float64) float64 {
	return weightedSquaresGo(x, weights)
}

// AddMisfits adds alpha·weights[k]·(x[k] − y[k]) to each dst[k].
func AddMisfits(dst []float64, alpha float64, x, y, weights []float64) {
	addMisfitsGo(dst, alpha, x, y, weights)
}
