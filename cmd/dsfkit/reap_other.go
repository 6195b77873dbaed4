//go:build !linux

package main

// superviseIfFirst has nothing to do where there are no containers.
func superviseIfFirst() (status int, supervised bool) { return 0, false }
