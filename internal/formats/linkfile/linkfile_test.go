package linkfile

import (
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/formats/table"
)

func parse(file, text string) ([]Entry, error) {
	if strings.HasSuffix(file, ".sif") {
		return ParseSIF(file, []byte(text))
	}
	grid, err := table.ReadText(file, func() io.Reader { return strings.NewReader(text) }, nil)
	if err != nil {
		return nil, err
	}
	return ParseList(grid)
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		file, text string
		want       []Entry
	}{
		{"bare.csv", "a,b\n# a remark\nb,c\n", []Entry{{"a", "b", 0, 0, false, 1}, {"b", "c", 0, 0, false, 3}}},
		{"turned.csv", "Known links\nTarget,PMID,TF,Mode\nb,12,a,Repression\n", []Entry{{"a", "b", -1, 0, false, 3}}},
		{"gold.tsv", "G1\tG2\t1\nG2\tG1\t0\n", []Entry{{"G1", "G2", 0, 0, false, 1}, {"G2", "G1", 0, 0, true, 2}}},
		{"signed.tsv", "G1\tG2\t1\nG2\tG1\t-1\n", []Entry{{"G1", "G2", 1, 0, false, 1}, {"G2", "G1", -1, 0, false, 2}}},
		{"weighted.csv", "from,to,weight\na,b,-0.4\n", []Entry{{"a", "b", -1, 0.4, false, 2}}},
		{"nodes.csv", "gene1,gene2,+\n", []Entry{{"gene1", "gene2", 1, 0, false, 1}}},
		{"header.csv", "gene1,gene2,sign\na,b,+\n", []Entry{{"a", "b", 1, 0, false, 2}}},
		{"spaces.sif", "a pp b  c\r\nalone\r\nc inhibits a",
			[]Entry{{"a", "b", 0, 0, false, 1}, {"a", "c", 0, 0, false, 1}, {"c", "a", -1, 0, false, 3}}},
		{"tabs.sif", "NF kB\tbinds to\tIL 6\n", []Entry{{"NF kB", "IL 6", 0, 0, false, 1}}},
	} {
		if got, err := parse(c.file, c.text); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", c.file, got, err, c.want)
		}
	}
}

func TestWordsForSigns(t *testing.T) {
	for words, want := range map[string]Entry{
		"+ -> → Activates induces up 0.3 2,5": {Sign: 1},
		"- − -| ⊣ inhibition DOWN -1e-3":      {Sign: -1},
		"0.0 false No absent":                 {Absent: true},
		"yes TRUE ? regulates pd":             {},
	} {
		want.From, want.To, want.Line = "a", "b", 2
		for word := range strings.FieldsSeq(words) {
			want.Size = map[string]float64{"0.3": 0.3, "2,5": 2.5, "-1e-3": 1e-3}[word]
			if got, err := parse("in.tsv", "from\tto\tsign\na\tb\t"+word); err != nil || !slices.Equal(got, []Entry{want}) {
				t.Errorf("%s: got %v, %v; want %v", word, got, err, want)
			}
		}
	}
}

func TestExportedLinksComeBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	names := []string{"=1+1", "'=x", "-a", "@b", "NF-κB", `say "x"`, "a,b", "a;b", "two words", "7157", "'q"}
	for range 100 {
		network := export.Network{Nodes: names, Columns: []string{"weight"}}
		for range 1 + rng.IntN(8) {
			pair, weight := rng.Perm(len(names)), rng.NormFloat64()
			link := export.Link{From: names[pair[0]], To: names[pair[1]], Selected: true, Weight: weight, Values: []any{weight}}
			network.Links = append(network.Links, link)
		}
		for _, ending := range []string{".csv", ".tsv", ".sif"} {
			content, err := export.Writers[ending](network)
			if err != nil {
				t.Fatal(err)
			}
			got, err := parse("in"+ending, string(content))
			if err != nil || !slices.EqualFunc(got, network.Links, func(e Entry, link export.Link) bool {
				return e.From == link.From && e.To == link.To && !e.Absent && float64(e.Sign)*link.Weight > 0
			}) {
				t.Fatalf("got %v, %v from\n%s", got, err, content)
			}
		}
	}
}

func TestBadLists(t *testing.T) {
	for _, c := range []struct{ file, text, cause, remedy string }{
		{"in.csv", "\n", "the file is empty", "list a link on each line"},
		{"in.csv", "0,1,0,0\n1,0,0,1\n", "line 1 has over three cells", "call two columns from and to"},
		{"in.csv", "a,b\nc,\n", "line 2 does not name two nodes", "list a link on each line"},
		{"in.csv", "a,b,+\nb,c,maybe\n", `line 2, column 3: "maybe" is no sign`, "write a number, + or -, or if"},
		{"in.sif", " \n", "the file is empty", "list a source"},
		{"in.sif", "a pp b\na b\n", "line 2 has two fields", "SIF has a source"},
		{"in.sif", "%PDF-1.4\x00abcdef", "this is a PDF", "save it as"},
	} {
		_, err := parse(c.file, c.text)
		if err == nil || !strings.HasPrefix(err.Error(), c.file+": "+c.cause) || !strings.Contains(err.Error(), c.remedy) {
			t.Errorf("%q: got %v, want %q and %q", c.text, err, c.cause, c.remedy)
		}
	}
}
