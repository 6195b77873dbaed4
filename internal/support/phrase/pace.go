package phrase

import (
	"fmt"
	"time"
)

// Pace estimates the time that work has left. It goes by what was done since its first call, since the work may have been resumed.
type Pace struct {
	start time.Time
	first int
}

// Describe words the progress at a time.
func (p *Pace) Describe(now time.Time, done, total int) string {
	if p.start.IsZero() || done < p.first {
		p.start, p.first = now, done
	}
	text := fmt.Sprintf("%d%% done", 100*done/max(total, 1))
	if 50*(done-p.first) < total || done >= total { // a start is often slow, and says little
		return text
	}
	switch left := now.Sub(p.start).Seconds() * float64(total-done) / float64(done-p.first); {
	case left < 90:
		return fmt.Sprintf("%s, about %.0f s left", text, max(left, 1))
	case left < 90*60:
		return fmt.Sprintf("%s, about %.0f min left", text, left/60)
	default:
		return fmt.Sprintf("%s, about %.1f h left", text, left/3600)
	}
}
