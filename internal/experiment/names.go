// Package experiment describes what was done and measured.
package experiment

import "fmt"

// DefaultNames returns x1…xp.
func DefaultNames(count int) []string {
	names := make([]string, count)
	for k := range names {
		names[k] = fmt.Sprintf("x%d", k+1)
	}
	return names
}
