//go:build !amd64

package linalg

import (
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

var (
	subtractTiles    = subtractTilesGo
	subtractRows     = subtractRowsGo
	storeTerm        = storeTermGo
	addCosts         = addCostsGo
	index            = indexGo
	dotReal          = floats.Dot
	addScaledReal    = floats.AddScaled
	dotComplex       = cmplxs.Dot
	addScaledComplex = cmplxs.AddScaled
)
