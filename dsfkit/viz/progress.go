package viz

import (
	"fmt"
	"html"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
)

// Progress returns a function for the Progress field of any options. It shows a
// bar below the cell once the work has taken a second. Outside a notebook it
// does nothing.
func Progress(label string) func(done, total int) {
	id, next, shown := gonbui.UniqueId(), time.Now().Add(time.Second), false
	return func(done, total int) {
		if !gonbui.IsNotebook || isStatic() || time.Now().Before(next) && (!shown || done < total) {
			return
		}
		next, shown = time.Now().Add(time.Second/2), true
		gonbui.UpdateHTML(id, fmt.Sprintf(`<label class="dsfkit-progress tex2jax_ignore mathjax_ignore"><progress value="%d" max="%d"></progress> %s: %d%%</label>`,
			done, total, html.EscapeString(label), 100*done/max(total, 1)))
	}
}
