// Package export writes a network in the formats of other tools. Names stay
// text in all of them.
package export

// Network is what the formats draw on.
type Network struct {
	Nodes []string
	// Columns names the Values of each link, which are strings, bools or float64s.
	Columns []string
	Links   []Link
	// About describes the analysis, a sentence to a line.
	About []string
	// Warnings go into the graphs that have a place for text.
	Warnings []string
}

// Link is a candidate. Tables list all, and graphs the selected ones.
type Link struct {
	From, To string
	Selected bool
	Weight   float64
	Values   []any
}

// Writers maps a file's ending to its format.
var Writers = map[string]func(Network) ([]byte, error){
	".csv":     func(n Network) ([]byte, error) { return delimited(n, ',') },
	".tsv":     func(n Network) ([]byte, error) { return delimited(n, '\t') },
	".xlsx":    workbook,
	".graphml": graphML,
	".sif":     sif,
	".dot":     dot,
	".gv":      dot,
}

// Effect words a weight's sign.
func Effect(weight float64) string {
	if weight < 0 {
		return "inhibits"
	}
	return "activates"
}
