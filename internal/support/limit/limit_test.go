package limit

import "testing"

func TestTheLimitsCanOnlyBeRaised(t *testing.T) {
	for asked, want := range map[string][2]int{"many": {5000, 1 << 27}, "3": {5000, 1 << 27}, "10000": {10_000, 1 << 29}} {
		if nodes, values := allowing(asked); [2]int{nodes, values} != want {
			t.Errorf("%q allows %d nodes and %d values, want %v", asked, nodes, values, want)
		}
	}
}
