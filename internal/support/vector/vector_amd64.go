package vector

// Unless Vectorised, each kernel jumps to its portable form, in a way that linters cannot see.
var _ = []any{dotGo, addScaledGo, dotsGo, addProductsGo}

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
