package search

// Path is one structure for each number of links, from the required links
// alone to all links that are not forbidden. Position k on the path has
// MinLinks+k links.
//
// Structures are stored as an order, so that a path takes O(p²) memory.
type Path struct {
	// MinLinks is the number of required links.
	MinLinks int
	// Delta is δ by position. It never rises.
	Delta []float64
	// Order lists the links that are not forbidden, those that more structures
	// hold first. The structure with n links is the first n of them...
	Order []Link
	// ...unless Detours[n] lists its indices in Order. Only M1 makes detours.
	Detours map[int][]int
}

// Indices returns where in Order the structure with n links lies, ascending.
func (p *Path) Indices(n int) []int {
	if detour, ok := p.Detours[n]; ok {
		return append([]int(nil), detour...)
	}
	first := make([]int, n)
	for k := range first {
		first[k] = k
	}
	return first
}

// Structure returns the path's structure with n links.
func (p *Path) Structure(n int) []Link {
	links := make([]Link, n)
	for k, index := range p.Indices(n) {
		links[k] = p.Order[index]
	}
	return links
}

// Shares returns, for each link in Order, the share of the path's structures
// that hold it. The shares never rise.
func (p *Path) Shares() []float64 {
	shares := make([]float64, len(p.Order))
	for k := range shares {
		shares[k] = float64(min(len(p.Order)-k, len(p.Delta)))
	}
	for n, detour := range p.Detours {
		for k, index := range detour[:n] {
			shares[k]--
			shares[index]++
		}
	}
	for k := range shares {
		shares[k] /= float64(len(p.Delta))
	}
	return shares
}

// Derivatives returns the paper's normalised derivatives of δ along a path:
// d′ₖ = (δₖ₋₁ − δₖ)/δₖ₋₁ and d″ₖ = max(d′ₖ − d′ₖ₊₁, 0). d′ is 0 at the start,
// past the end, and where δ was 0 already.
func Derivatives(delta []float64) (first, second []float64) {
	first, second = make([]float64, len(delta)+1), make([]float64, len(delta))
	for k := 1; k < len(delta); k++ {
		if delta[k-1] > 0 {
			first[k] = (delta[k-1] - delta[k]) / delta[k-1]
		}
	}
	for k := range second {
		second[k] = max(first[k]-first[k+1], 0)
	}
	return first[:len(delta)], second
}
