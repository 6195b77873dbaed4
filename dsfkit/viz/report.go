package viz

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Title is a heading among the arguments of [Show] or [Report]. As a report's first, it replaces the report's own title.
type Title string

const reportStyle = `:root{color-scheme:light dark}body{font:15px/1.45 system-ui,sans-serif;max-width:1000px;margin:2em auto;` +
	`padding:0 1em}table{border-collapse:collapse;font-size:13px}th,td{padding:0.2em 0.7em;border-bottom:1px solid #8884}`

// Report writes what [Show] would display as one HTML file that needs no other, and returns its name. It adds a title, the inputs
// and the toolkit's version, and for a result the data, the fit to them, and P.
func Report(file string, items ...any) (string, error) {
	if err := CheckReport(file); err != nil {
		return "", err
	}
	title, p := "", &page{whole: true}
	if len(items) > 0 {
		if given, ok := items[0].(Title); ok {
			title, items = string(given), items[1:]
		}
	}
	subject, files, inputs := sourcesOf(items)
	if subject != "" && files != nil {
		subject += " from " + phrase.List(list.Map(files, filepath.Base))
	}
	title = cmp.Or(title, subject, table.TitleOf(file))
	p.write(`<h1 style="font-size:160%%;margin-bottom:0">%s</h1><p style="margin-top:0">Made by dsfkit %s.</p>`+"\n", title, dsfkit.Version())
	if inputs.Rows != nil {
		items = append(list.Copy(items), inputs)
	}
	body, err := p.render(items)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, err)
	}
	return file, atomicfile.Write(file, document(title, body), 0o644)
}

// sourcesOf says what the first result among the items is, and what all were made from.
func sourcesOf(items []any) (subject string, files []string, inputs dsfkit.Table) {
	inputs = dsfkit.Table{Title: "Inputs", Header: []string{"file", "SHA-256"}}
	var read []dsfkit.Input
	var notes []string
	for _, item := range items {
		kind, data := originOf(item)
		if subject = cmp.Or(subject, kind); data == nil {
			continue
		}
		files, read = append(files, data.Files...), append(read, data.Inputs...)
		if r, ok := item.(*dsfkit.Result); ok {
			notes = append(notes, fmt.Sprintf("Reconstructed by dsfkit %s, with method %s and seed %d.", r.Version, r.Method, r.Options.Seed))
		}
	}
	for _, file := range list.Without(files, list.Map(read, func(input dsfkit.Input) string { return input.File })) {
		read = append(read, dsfkit.Input{File: file})
	}
	inputs.Rows = list.Map(list.Distinct(read), func(input dsfkit.Input) []string { return []string{input.File, input.SHA256} })
	inputs.Note = strings.Join(list.Distinct(notes), " ")
	return subject, list.Distinct(files), inputs
}

func originOf(item any) (kind string, data *dsfkit.Data) {
	if isNil(item) {
		return "", nil
	}
	var truth *dsfkit.Truth
	switch item := item.(type) {
	case *dsfkit.Result:
		return "Network", item.Data
	case *dsfkit.Data:
		return "Data", item
	case *dsfkit.ContextComparison:
		return "Networks compared", nil
	case *dsfkit.Plan:
		return "Plan of an experiment", nil
	case *dsfkit.Guarantee:
		kind, truth = "Noise bound", item.Truth
	case *dsfkit.Bound:
		kind, truth = "Noise bound", item.Truth
	case *dsfkit.Survey:
		kind, truth = "Noise bounds", item.Truth
	case *dsfkit.Study:
		kind, truth = "Simulation study", item.Truth
	}
	return kind, cmp.Or(truth, &dsfkit.Truth{}).Data
}

// CheckReport returns the error that [Report] would give for a file's name. A file
// that is there already must be a web page, so that no data can be lost.
func CheckReport(file string) error {
	if endingOf(file) != ".html" {
		return fmt.Errorf("%w: a report is a web page, so %s must end in .html", dsfkit.ErrOption, file)
	}
	if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() {
		if content, _ := os.ReadFile(file); len(content) > 0 && !bytes.Contains(bytes.ToLower(content), []byte("<html")) {
			return fmt.Errorf("%s: this is not a web page, and would be lost; choose another name", file)
		}
	}
	return nil
}

func document(title, body string) []byte {
	return fmt.Appendf(nil, `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>%s</title><style>%s</style></head>
<body>%s</body></html>
`, html.EscapeString(title), reportStyle, body)
}
