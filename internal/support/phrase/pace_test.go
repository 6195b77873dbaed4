package phrase

import (
	"testing"
	"time"
)

func TestTheTimeLeftGoesByTheWorkSinceResuming(t *testing.T) {
	var pace Pace
	start := time.Unix(1, 0)
	for _, c := range []struct {
		seconds, done int
		want          string
	}{
		{0, 500, "50% done"},
		{20, 501, "50% done"},
		{60, 600, "60% done, about 4 min left"},
		{80, 900, "90% done, about 20 s left"},
		{90_000, 900, "90% done, about 6.2 h left"},
		{90_001, 1000, "100% done"},
	} {
		if got := pace.Describe(start.Add(time.Duration(c.seconds)*time.Second), c.done, 1000); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
