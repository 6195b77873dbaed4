package main

import (
	"os"
	"testing"
)

func TestCommittedFileIsWhatTheGeneratorWrites(t *testing.T) {
	committed, err := os.ReadFile("../../ring.csv")
	if err != nil || string(committed) != ring() {
		t.Errorf("ring.csv is out of date (%v); run go generate ./datasets", err)
	}
}
