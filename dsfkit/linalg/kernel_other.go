//go:build !amd64

package linalg

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

var (
	subtractTiles    = subtractTilesGo
	subtractRows     = subtractRowsGo
	storeTerm        = storeTermGo
	addCosts         = addCostsGo
	gatherRow        = gatherRowGo
	index            = slices.Index[[]float64]
	dotComplex       = cmplxs.Dot
	addScaledComplex = cmplxs.AddScaled
)
