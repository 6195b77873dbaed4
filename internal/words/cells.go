package words

import (
	"fmt"
	"strings"
)

// FailedVariable takes a notebook's var, and then the declarations that need it.
func FailedVariable(names []string) string {
	return fmt.Sprintf("This was in var %s, which every cell needs before it starts. Change it and run its cell again, "+
		"or remove it with a cell that says: %%rm %s", names[0], strings.Join(names, " "))
}
