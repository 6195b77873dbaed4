package phrase

import "testing"

func TestALargePercentHasNoExponent(t *testing.T) {
	for share, want := range map[float64]string{0.0061: "0.61%", 0.994: "99%", 0.996: "100%", 2.5: "250%"} {
		if got := Percent(share); got != want {
			t.Errorf("got %s for %g", got, share)
		}
	}
}
