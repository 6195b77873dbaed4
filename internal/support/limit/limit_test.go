package limit

import "testing"

func TestTheLimitsCanOnlyBeRaised(t *testing.T) {
	for asked, want := range map[string]int{"": 5000, "many": 5000, "3": 5000, "10000": 10_000, "99999": 19_000} {
		if nodes := mostNodes(asked); nodes != want {
			t.Errorf("%q allows %d nodes, want %d", asked, nodes, want)
		}
	}
}
