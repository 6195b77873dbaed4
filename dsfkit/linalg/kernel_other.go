//go:build !amd64

package linalg

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

var (
	subtractTiles    = subtractTilesGo
	subtractRows     = subtractRowsGo
	storeTerm        = storeTermGo
	addCosts         = addCostsGo
	index            = slices.Index[[]float64]
	dotReal          = floats.Dot
	addScaledReal    = floats.AddScaled
	dotComplex       = cmplxs.Dot
	addScaledComplex = cmplxs.AddScaled
)
