//go:build !amd64

package vector

// The kernels; see vector_amd64.go.
var (
	Dot         = dotGo
	AddScaled   = addScaledGo
	AddProducts = addProductsGo
	dotsByFour  = dotsGo
)
