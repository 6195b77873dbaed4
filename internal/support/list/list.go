// Package list holds the operations on slices that package slices lacks. None changes its arguments.
package list

import "slices"

// Map converts each item. No items give nil, as JSON and gob give them back.
func Map[T, U any](items []T, convert func(T) U) []U {
	converted := slices.Grow([]U(nil), len(items))
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

// MapRows converts each entry of a list of lists.
func MapRows[T, U any](rows [][]T, convert func(T) U) [][]U {
	return Map(rows, func(row []T) []U { return Map(row, convert) })
}

// Filter returns the items that pass a test, or nil if none does.
func Filter[T any](items []T, test func(T) bool) (passed []T) {
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// Count returns how many items pass a test.
func Count[T any](items []T, test func(T) bool) (count int) {
	for _, item := range items {
		if test(item) {
			count++
		}
	}
	return count
}

// Indices returns the numbers below count that pass a test, or nil if none does.
func Indices(count int, test func(int) bool) (passed []int) {
	for k := range count {
		if test(k) {
			passed = append(passed, k)
		}
	}
	return passed
}

// Pick returns the items at the given indices.
func Pick[T any](items []T, indices []int) []T {
	return Map(indices, func(k int) T { return items[k] })
}

// Places returns where each item is, or last is.
func Places[T comparable](items []T) map[T]int {
	places := make(map[T]int, len(items))
	for k, item := range items {
		places[item] = k
	}
	return places
}

// Without returns the items that are not among others.
func Without[T comparable](items, others []T) []T {
	excluded := Places(others)
	return Filter(items, func(item T) bool { _, found := excluded[item]; return !found })
}

// FirstRepeat returns the first item that is there twice.
func FirstRepeat[T comparable](items []T) (repeat T, found bool) {
	seen := make(map[T]bool, len(items))
	for _, item := range items {
		if seen[item] {
			return item, true
		}
		seen[item] = true
	}
	return repeat, false
}

// Try is Map for a conversion that can fail. It stops at the first error.
func Try[T, U any](items []T, convert func(T) (U, error)) (converted []U, err error) {
	for _, item := range items {
		next, err := convert(item)
		if err != nil {
			return nil, err
		}
		converted = append(converted, next)
	}
	return converted, nil
}

// Range returns 0 to count − 1.
func Range(count int) []int { return Indices(count, func(int) bool { return true }) }

// Find returns where each of the wanted is among items, which hold them all.
func Find[T comparable](wanted, items []T) []int {
	places := Places(items)
	return Map(wanted, func(item T) int { return places[item] })
}

// Submatrix returns the entries in the given rows and columns.
func Submatrix[T any](matrix [][]T, rows, columns []int) [][]T {
	return Map(Pick(matrix, rows), func(row []T) []T { return Pick(row, columns) })
}

// Distinct returns the first of each item.
func Distinct[T comparable](items []T) []T {
	seen := map[T]int{}
	return Filter(items, func(item T) bool { seen[item]++; return seen[item] == 1 })
}

// Copy is slices.Clone with nil for no items.
func Copy[T any](items []T) []T { return append([]T(nil), items...) }

// Rekey copies a map, with keys of another type. No entries give nil.
func Rekey[To, From ~string, V any](entries map[From]V) (copied map[To]V) {
	if len(entries) > 0 {
		copied = map[To]V{}
	}
	for key, value := range entries {
		copied[To(key)] = value
	}
	return copied
}

// GroupBy returns the items that share a key, in the order met.
func GroupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	places := map[K]int{}
	for _, item := range items {
		own := key(item)
		k, isKnown := places[own]
		if !isKnown {
			k, places[own], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], item)
	}
	return groups
}
