package pilot

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Residuals is the noise of the data in the paper's terms: the Λ of each replicate in G = (I + Λ)G_fit.
type Residuals struct {
	// Lambda is by frequency and replicate. It is enlarged for the part that the fit absorbed.
	Lambda [][][][]complex128
	// Levels is the root mean square of its entries by frequency, and Deviation that over all.
	Levels    []float64
	Deviation float64
	// size is the root mean square length of the columns of G_fit, at the first frequency.
	size  float64
	nodes int
}

// Residuals needs data from which G follows.
func (p *Pilot) Residuals() (*Residuals, error) {
	exact, err := p.Exact(nil)
	if err == nil {
		exact, err = exact.Square()
	}
	if err != nil {
		return nil, err
	}
	measured, err := p.Data.Square()
	if err == nil {
		measured, err = measured.Equalised()
	}
	if err != nil {
		return nil, err
	}
	problem, err := exact.Factorise(context.Background(), 0)
	if err != nil {
		return nil, err
	}
	inverses, err := problem.FullInverse()
	if err != nil {
		return nil, err
	}
	nodes := len(exact.Nodes)
	readings := float64(measured.Replicates()*nodes*nodes - len(measured.Missing))
	free := readings - float64(min(nodes+len(p.Network.Links), nodes*nodes))
	r := &Residuals{nodes: nodes, size: linalg.Length(slices.Concat(exact.Complex()[0][0]...)) / math.Sqrt(float64(nodes))}
	for f, replicates := range measured.Complex() {
		r.Lambda = append(r.Lambda, list.Map(replicates, func(g [][]complex128) [][]complex128 {
			lambda := linalg.Product(g, inverses[f])
			for i, row := range lambda {
				row[i]--
				cmplxs.Scale(complex(math.Sqrt(float64(len(replicates)*nodes*nodes)/free), 0), row)
			}
			return lambda
		}))
		entries := slices.Concat(slices.Concat(r.Lambda[f]...)...)
		r.Levels = append(r.Levels, linalg.Length(entries)/math.Sqrt(float64(len(entries))))
		r.Deviation = math.Hypot(r.Deviation, r.Levels[f]*math.Sqrt(measured.Weights[f]/floats.Sum(measured.Weights)))
	}
	const rounding = 1e-12
	if free < 1 || !numeric.IsFinite(r.Deviation) || slices.Min(r.Levels) < rounding {
		return nil, ErrNoiseUnknown
	}
	return r, nil
}

// asFeedback is the noise that the paper's methods assume.
func (r *Residuals) asFeedback() Noise {
	return Noise{Deviations: slices.Repeat([]float64{r.Levels[0] * r.size}, r.nodes), FeedbackShare: 1}
}
