package reading

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
)

// levelScore is above 0 if rows look like levels, and the higher the steadier they
// are. Levels are not negative, and most rows stay near one of their own or, as
// after knockouts, drop far below it on the diagonal. Responses would scatter
// round 0 or fall away from the diagonal.
func levelScore(rows [][]float64) int {
	steady, knockedOut, score := 0, 0, 1.0
	for i, row := range rows {
		if slices.ContainsFunc(row, func(value float64) bool { return value < 0 }) {
			return 0
		}
		level, gaps := estimate.Median(row), make([]float64, len(row))
		for k, value := range row {
			gaps[k] = math.Abs(value - level)
		}
		if spread := estimate.Median(gaps) / level; spread < 1 {
			steady, score = steady+weigh(spread < 0.15), score+100*(1-spread)
		}
		knockedOut += weigh(len(row) == len(rows) && row[i] < level/4)
	}
	return int(score) * weigh(len(rows[0]) > 3 && 2*max(steady, knockedOut) > len(rows))
}
