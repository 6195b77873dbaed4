package bound

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// realForm returns a real matrix as it is, and a complex one as [Re −Im; Im Re],
// which has its singular values, its eigenvalues and their conjugates.
func realForm(matrix [][]complex128) *mat.Dense { return realForms([][][]complex128{matrix})[0] }

// realForms gives several matrices one form.
func realForms(matrices [][][]complex128) []*mat.Dense {
	if !slices.ContainsFunc(matrices, hasImaginary) {
		return list.Map(list.Map(matrices, realPart), numeric.Dense)
	}
	return list.Map(matrices, func(matrix [][]complex128) *mat.Dense {
		p := len(matrix)
		m := mat.NewDense(2*p, 2*p, nil)
		for i, row := range matrix {
			for j, z := range row {
				m.Set(i, j, real(z))
				m.Set(i, p+j, -imag(z))
				m.Set(p+i, j, imag(z))
				m.Set(p+i, p+j, real(z))
			}
		}
		return m
	})
}

// plusIdentity returns I + εΛ.
func plusIdentity(epsilon float64, lambda *mat.Dense) *mat.Dense {
	var m mat.Dense
	m.Scale(epsilon, lambda)
	for i := range m.RawMatrix().Rows {
		m.Set(i, i, m.At(i, i)+1)
	}
	return &m
}

func stack(top, bottom mat.Matrix) mat.Matrix {
	if top == nil {
		return bottom
	}
	var both mat.Dense
	both.Stack(top, bottom)
	return &both
}

// spectralNorm returns the largest singular value, or +Inf if there is none to find.
func spectralNorm(m mat.Matrix) float64 {
	var svd mat.SVD
	if !numeric.IsFinite(mat.Sum(m)) || !svd.Factorize(m, mat.SVDNone) {
		return math.Inf(1)
	}
	return svd.Values(nil)[0]
}

// clipped returns the nearest matrix with a spectral norm of at most 1.
func clipped(matrix [][]complex128) [][]complex128 {
	var svd mat.SVD
	if !svd.Factorize(realForm(matrix), mat.SVDThin) {
		return matrix
	}
	var u, v, m mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values, p := svd.Values(nil), len(matrix)
	u.Apply(func(_, k int, x float64) float64 { return x * min(values[k], 1) }, &u)
	m.Mul(&u, v.T())
	return build(1, 1, p, func(_, _, i, j int) complex128 {
		if len(values) == p {
			return complex(m.At(i, j), 0)
		}
		return complex(m.At(i, j), m.At(p+i, j))
	})[0][0]
}
