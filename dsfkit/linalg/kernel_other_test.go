//go:build !amd64

package linalg

import "testing"

func onBothKernels(t *testing.T, name string, test func(*testing.T)) { t.Run(name, test) }
