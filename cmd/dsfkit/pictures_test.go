package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestPicturesAreSavedFromTheShell(t *testing.T) {
	const data = "../../datasets/cascade.csv"
	stem := filepath.Join(t.TempDir(), "network")
	status, _, stderr := dsfkitSays(t, "reconstruct", data, "-o", stem+".pdf", "-o", stem+".SVG", "-o", stem+".png", "--report", stem+".html",
		"--title", "A & B", "--size", "127x101.6", "--min-probability", "0.9")
	if status != 0 || !strings.HasPrefix(readFile(t, stem+".pdf"), "%PDF") || !strings.HasPrefix(readFile(t, stem+".png"), "\x89PNG") {
		t.Fatal(stderr)
	}
	expectText(t, readFile(t, stem+".SVG"), `width="360pt" height="288pt"`, "A &amp; B", "inhibits")
	expectText(t, readFile(t, stem+".html"), "<title>A &amp; B</title>", "cascade.csv")

	ring := []string{"reconstruct", "../../datasets/ring.csv", "--method", "m2", "-o", stem + ".svg"}
	const good = "node,x,y\nx1,0,2\nx2,0,1\nx3,1,0\n"
	for want, flags := range map[string][]string{
		"":                   {"--positions", writeFile(t, "p.csv", good), "--around", "x2"},
		"line 3":             {"--positions", writeFile(t, "p.csv", strings.Replace(good, "0,1", "0,", 1))},
		"no position for x3": {"--positions", writeFile(t, "p.csv", strings.Replace(good, "x3", "x4", 1))},
		"give millimetres":   {"--size", "5in"}, `no node "y"`: {"--around", "y"}, "--min-weight": {"--min-probability", "0.9"},
		".pdf, .svg or .png": {"-o", stem + ".jpg"},
	} {
		if status, _, stderr := dsfkitSays(t, append(ring, flags...)...); (status == 0) != (want == "") || !strings.Contains(stderr, want) {
			t.Errorf("%v: %s", flags, stderr)
		}
	}
}
