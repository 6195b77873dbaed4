package export

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

func (n Network) selected() []Link {
	return list.Filter(n.Links, func(link Link) bool { return link.Selected })
}

func escapeXML(value any) string {
	var text strings.Builder
	_ = xml.EscapeText(&text, []byte(fmt.Sprint(value))) // a Builder cannot fail
	return text.String()
}

var graphMLTypes = map[string]string{"float64": "double", "bool": "boolean", "string": "string"}

func graphML(n Network) ([]byte, error) {
	var text bytes.Buffer
	text.WriteString(xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n" +
		`  <key id="name" for="node" attr.name="name" attr.type="string"/>` + "\n")
	// Cytoscape would take "selected", which is true of all these links, for what its user has clicked on.
	links, columns := n.selected(), list.Indices(len(n.Columns), func(k int) bool { return n.Columns[k] != "selected" })
	if len(links) > 0 {
		for _, k := range columns {
			kind := graphMLTypes[fmt.Sprintf("%T", links[0].Values[k])]
			fmt.Fprintf(&text, `  <key id="%s" for="edge" attr.name="%[1]s" attr.type="%s"/>`+"\n", n.Columns[k], kind)
		}
	}
	text.WriteString(`  <graph edgedefault="directed">` + "\n")
	if n.Warnings != nil {
		fmt.Fprintf(&text, "    <desc>%s</desc>\n", escapeXML("Warning: "+strings.Join(n.Warnings, " ")))
	}
	for _, name := range n.Nodes {
		fmt.Fprintf(&text, `    <node id="%s"><data key="name">%[1]s</data></node>`+"\n", escapeXML(name))
	}
	for _, link := range links {
		fmt.Fprintf(&text, `    <edge source="%s" target="%s">`, escapeXML(link.From), escapeXML(link.To))
		for _, k := range columns {
			fmt.Fprintf(&text, `<data key="%s">%s</data>`, n.Columns[k], escapeXML(link.Values[k]))
		}
		text.WriteString("</edge>\n")
	}
	text.WriteString("  </graph>\n</graphml>\n")
	return text.Bytes(), nil
}

// sif uses tabs, so that names may hold spaces. A node without links has a line to itself.
func sif(n Network) ([]byte, error) {
	var text bytes.Buffer
	var linked []string
	for _, link := range n.selected() {
		fmt.Fprintf(&text, "%s\t%s\t%s\n", link.From, Effect(link.Weight), link.To)
		linked = append(linked, link.From, link.To)
	}
	for _, name := range list.Without(n.Nodes, linked) {
		fmt.Fprintf(&text, "%s\t\n", name)
	}
	return text.Bytes(), nil
}

// dot gives each node a label too, since Graphviz reads escapes and entities in those.
func dot(n Network) ([]byte, error) {
	id := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace
	label := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace
	var text bytes.Buffer
	text.WriteString("digraph network {\n")
	if n.Warnings != nil {
		fmt.Fprintf(&text, "  label=\"Warning: %s\";\n", label(strings.Join(n.Warnings, " ")))
	}
	for _, name := range n.Nodes {
		fmt.Fprintf(&text, "  \"%s\" [label=\"%s\"];\n", id(name), label(name))
	}
	for _, link := range n.selected() {
		head, colour := "normal", "#0072b2"
		if link.Weight < 0 {
			head, colour = "tee", "#d55e00"
		}
		// Graphviz's own "weight" steers the layout, and cannot be negative.
		fmt.Fprintf(&text, "  \"%s\" -> \"%s\" [label=\"%+.2g\", gain=\"%g\", arrowhead=%s, color=\"%s\"];\n",
			id(link.From), id(link.To), link.Weight, link.Weight, head, colour)
	}
	text.WriteString("}\n")
	return text.Bytes(), nil
}
