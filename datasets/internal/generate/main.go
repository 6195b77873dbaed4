// Command generate writes the simulated files of package datasets into the
// current folder. Run it with go generate ./datasets.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/list"
)

func main() {
	for name, content := range generate() {
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// example is a table, and the linear system that it comes from or is near to.
type example struct {
	table  string
	system *dsfkit.System
	linear bool
}

// generate returns the content of each file.
func generate() map[string]string {
	files := signallingFiles()
	for name, e := range map[string]example{
		"ring": ring(), "zero_gain": zeroGain(), "genes": genes(), "cascade": cascade(), "steps": steps(), "thirty": thirty(),
		"rig": rig(),
	} {
		files[name+".csv"], files[name+"_links.csv"] = e.table, linkTable(e.system)
		if e.linear {
			files[name+"_system.json"] = systemFile(e.system)
		}
	}
	return files
}

const linkHeader = "from,to,effect,steady-state gain\n"

func linkTable(system *dsfkit.System) string {
	text := linkHeader
	transient := dsfkit.Must(system.DampedNetwork(1e-3)).Effects // a link without gain still has a sign
	for k, e := range dsfkit.Must(system.Network()).Effects {
		text += fmt.Sprintf("%s,%s,%s,%.3g\n", e.From, e.To, export.Effect(transient[k].Weight), math.Round(e.Weight*1e6)/1e6+0)
	}
	return text
}

// systemFile has a line for each row of A. All inputs drive their own nodes.
func systemFile(system *dsfkit.System) string {
	encode := func(items any) string { return strings.ReplaceAll(string(dsfkit.Must(json.Marshal(items))), ",", ", ") }
	rows := list.Map(system.A, func(row []float64) string { return "    " + encode(row) })
	return fmt.Sprintf("{\n  \"description\": \"An invented system, behind the simulated data of the same name.\",\n"+
		"  \"nodes\": %s,\n  \"hidden\": %s,\n  \"A\": [\n%s\n  ]\n}\n",
		encode(system.Nodes), encode(append([]string{}, system.Hidden...)), strings.Join(rows, ",\n"))
}
