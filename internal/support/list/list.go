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
