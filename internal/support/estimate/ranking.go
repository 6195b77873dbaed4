package estimate

// Ranking scores a list, best first, by which of its items are hits. It returns
// the mean precision at each hit, and the chance that a hit comes before a miss.
// Both are 1 if there are only hits or only misses.
func Ranking(hits []bool) (averagePrecision, auroc float64) {
	var found, misses float64
	for k, hit := range hits {
		if hit {
			found++
			averagePrecision += found / float64(k+1)
		} else {
			misses, auroc = misses+1, auroc+found
		}
	}
	if found == 0 || misses == 0 {
		return 1, 1
	}
	return averagePrecision / found, auroc / (found * misses)
}
