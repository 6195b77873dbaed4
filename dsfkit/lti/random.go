package lti

import (
	"errors"
	"math/rand/v2"

	"github.com/dsfkit/dsf/dsfkit/linalg"
)

// Family describes random systems. Every state decays at rate 1, and input j
// drives state j alone.
type Family struct {
	// MostHidden caps the number of links that each pass through a hidden state of
	// their own. Every number from 0 up to it is equally likely.
	MostHidden int
	// Gains have either sign, and a magnitude that is uniform between these.
	MinGain, MaxGain float64
}

// ErrUnstable reports a structure for which no draw was stable.
var ErrUnstable = errors.New("lti: no stable system was drawn")

// Draw returns the A of a system with the given structure, indexed [to][from],
// whose poles all have a real part below −0.05. It draws until it finds one.
func (f Family) Draw(rng *rand.Rand, structure [][]bool) ([][]float64, error) {
	const slowest = -0.05
	var links [][2]int
	for to, row := range structure {
		for from, linked := range row {
			if linked && from != to {
				links = append(links, [2]int{to, from})
			}
		}
	}
	p := len(structure)
	for range max(20, 2e8/(p*p*p+2000)) { // about a second's worth
		a := f.drawOnce(rng, p, links)
		system, err := New(a, DirectInputs(len(a), p))
		if err != nil {
			return nil, err
		}
		if poles, err := system.Poles(); err == nil && real(poles[0]) < slowest {
			return a, nil
		}
	}
	return nil, ErrUnstable
}

func (f Family) drawOnce(rng *rand.Rand, p int, links [][2]int) [][]float64 {
	gain := func() float64 {
		return float64(2*rng.IntN(2)-1) * (f.MinGain + (f.MaxGain-f.MinGain)*rng.Float64())
	}
	hidden := min(rng.IntN(max(f.MostHidden, 0)+1), len(links))
	a := linalg.NewMatrix[float64](p+hidden, p+hidden)
	for i := range a {
		a[i][i] = -1
	}
	for rank, k := range rng.Perm(len(links)) {
		to, from := links[k][0], links[k][1]
		if relay := p + rank; rank < hidden {
			a[relay][from], a[to][relay] = gain(), gain()
		} else {
			a[to][from] = gain()
		}
	}
	return a
}

// RandomStructure returns a structure, indexed [to][from], in which each link is
// present with probability degree/p.
func RandomStructure(rng *rand.Rand, p int, degree float64) [][]bool {
	structure := linalg.NewMatrix[bool](p, p)
	for to := range structure {
		for from := range p {
			structure[to][from] = rng.Float64() < degree/float64(p) && from != to
		}
	}
	return structure
}
