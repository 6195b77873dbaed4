package main

import (
	"os"
	"testing"
)

func TestCommittedFilesAreWhatTheGeneratorWrites(t *testing.T) {
	for name, content := range generate() {
		if committed, err := os.ReadFile("../../" + name); err != nil || string(committed) != content {
			t.Errorf("%s is out of date (%v); run go generate ./datasets", name, err)
		}
	}
}
