package vector

// Unless Vectorised, each kernel jumps to its portable form, in a way that linters cannot see.
var _ = []any{dotGo, addScaledGo, dotsGo, addProductsGo, multiplyGo, weightedSquaresGo, addMisfitsGo}

// Dot returns the sum of the products of the entries.
//
//go:noescape
func Dot(a, b []float64) float64

// AddScaled adds alpha·x to dst.
//
//go:noescape
func AddScaled(dst []float64, alpha float64, x []float64)

// AddProducts adds alpha·x[k]·y[k] to each dst[k].
//
//go:noescape
func AddProducts(dst []float64, alpha float64, x, y []float64)

//go:noescape
func dotsByFour(dst []float64, rows [][]float64, x []float64)

// Multiply sets dst to the products of the entries of x and y.
//
//go:noescape
func Multiply(dst, x, y []float64)

// WeightedSquares returns the sum of weights[k]·x[k]².
//
//go:noescape
func WeightedSquares(x, weights []float64) float64

// AddMisfits adds alpha·weights[k]·(x[k] − y[k]) to each dst[k].
//
//go:noescape
func AddMisfits(dst []float64, alpha float64, x, y, weights []float64)
