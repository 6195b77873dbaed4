package viz

import (
	"bytes"
	"cmp"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func randomNetwork(p int, seed uint64) *dsfkit.Network {
	return dsfkit.Must(dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: p, Seed: seed})).Network())
}

// chain is a → b ⊣ c → d, each link less likely and weaker than the last.
func chain() *dsfkit.Network {
	return &dsfkit.Network{Nodes: []string{"a", "b", "c", "d"}, Effects: []dsfkit.Effect{
		{From: "a", To: "b", Weight: 0.9, Q: dsfkit.Spectrum{0.9}, Probability: 1},
		{From: "b", To: "c", Weight: -0.5, Q: dsfkit.Spectrum{-0.5}, Probability: 0.95},
		{From: "c", To: "d", Weight: 0.2, Q: dsfkit.Spectrum{0.2}, Probability: 0.6},
	}}
}

func savedAs(t *testing.T, f Figure, ending string) []byte {
	t.Helper()
	file, err := f.Save(filepath.Join(cmp.Or(os.Getenv("DSFKIT_SCREENSHOTS"), t.TempDir()), t.Name()+ending))
	if err != nil {
		t.Fatal(err)
	}
	return dsfkit.Must(os.ReadFile(file))
}

func TestNamesKeepOffTheArrowheads(t *testing.T) {
	for seed := range uint64(3) {
		g, covered := Network(randomNetwork(100, seed)).content.(*graph), 0
		for _, e := range g.edges {
			covered += min(1, len(slices.DeleteFunc(slices.Clone(g.nodes), func(n node) bool {
				return !slices.ContainsFunc(g.headBoxes(e), g.labelBox(n).overlaps)
			})))
		}
		if covered > 0 || len(g.edges) < 100 {
			t.Errorf("seed %d: %d of %d heads meet a name", seed, covered, len(g.edges))
		}
	}
}

func TestASavedNetworkHasItsTitleLegendAndDoubts(t *testing.T) {
	svg := string(savedAs(t, Network(chain()).Titled("A <b>chain</b>"), ".svg"))
	for _, want := range []string{"A &lt;b&gt;chain", ">activates<", ">inhibits<", ">probability below 0.9<"} {
		if !strings.Contains(svg, want) {
			t.Errorf("no %s", want)
		}
	}
	if dashed := strings.Count(svg, "stroke-dasharray"); dashed != 2 || strings.Contains(svg, "opacity") {
		t.Errorf("want the link at 0.6 and its legend dashed, and opaque labels; %d are dashed", dashed)
	}
	svg = string(savedAs(t, HeatMap(simulated(nil, 4).Data), ".svg"))
	if !strings.Contains(svg, ">response<") || !strings.Contains(svg, ">0<") {
		t.Error("the colour bar has no title or no zero")
	}
}

func TestOptionsChooseWhatIsDrawn(t *testing.T) {
	whole := Network(chain()).content.(*graph)
	for want, options := range map[string]NetworkOptions{
		"abcd ab bc": {MinProbability: 0.9}, "abcd ab": {MinWeight: 0.6}, "cd cd": {Around: "d"}, "bcd bc cd": {Around: "d", Steps: 2},
		"d": {Around: "d", MinProbability: 0.9},
	} {
		f, got := NetworkWith(chain(), options), ""
		g := f.content.(*graph)
		for k, n := range g.nodes {
			if got += n.name; options.Around == "" && n.at != whole.nodes[k].at {
				t.Errorf("%+v moved %s", options, n.name)
			}
		}
		for _, e := range g.edges {
			got += " " + e.From + e.To
		}
		if savedAs(t, f.Sized(60, 60), ".svg"); got != want {
			t.Errorf("%+v gives %s, not %s", options, got, want)
		}
	}
	same := map[string]Position{"a": {}, "b": {}, "c": {1, 0}, "d": {2, 0}}
	for want, f := range map[string]Figure{
		`no node "z"`: NetworkWith(chain(), NetworkOptions{Around: "z"}), "from 0 to 1": NetworkWith(chain(), NetworkOptions{MinProbability: 90}),
		"only the default method": NetworkWith(randomNetwork(4, 1), NetworkOptions{MinProbability: 0.9}),
		"no position for b":       NetworkWith(chain(), NetworkOptions{Positions: map[string]Position{"a": {}}}),
		"a and b have the same":   NetworkWith(chain(), NetworkOptions{Positions: same}),
		"millimetres":             Network(chain()).Sized(math.NaN(), 0),
	} {
		if !strings.Contains(fmt.Sprint(f.check()), want) {
			t.Errorf("want %q, got %v", want, f.check())
		}
	}
}

func TestPositionsKeepTheirShape(t *testing.T) {
	positions := map[string]Position{"a": {0, 2}, "b": {0, 1}, "c": {0, 0}, "d": {2, 0}}
	f := NetworkWith(chain(), NetworkOptions{Positions: positions})
	n := f.content.(*graph).nodes
	if down := n[1].at - n[0].at; imag(down) < 50 || real(down) != 0 || n[2].at-n[1].at != down || n[3].at-n[2].at != -2i*down {
		t.Error(n)
	}
	savedAs(t, f, ".png")
}

func TestAComparisonHasTheNetworksLayoutAndNoColourOfASign(t *testing.T) {
	fit := simulated(nil, 30)
	truth := &dsfkit.Known{Links: fit.Steps()[len(fit.Network.Effects)+3].Structure[4:]}
	network, comparison := Network(fit.Network).content.(*graph), Comparison(dsfkit.Must(fit.Compare(truth))).content.(*graph)
	for _, other := range []*graph{comparison, Ranking(fit).content.(*stage).panels[1].content.(*graph)} {
		if !slices.EqualFunc(network.nodes, other.nodes, func(a, b node) bool { return a.at == b.at }) {
			t.Error("the layouts differ")
		}
	}
	if slices.ContainsFunc(comparison.edges, func(e edge) bool { return e.colour() == blue || e.colour() == vermilion }) {
		t.Error("a sign's colour means something else")
	}
}

func TestEveryFigureTakesASize(t *testing.T) {
	for name, f := range everyKind() {
		for _, mm := range [][2]float64{{85, 70}, {180, 60}, {20, 200}} {
			picture := dsfkit.Must(png.DecodeConfig(bytes.NewReader(dsfkit.Must(f.Titled("Title").Sized(mm[0], mm[1]).picture(".png")))))
			if math.Abs(float64(picture.Width)-mm[0]*300/25.4) > 1 || math.Abs(float64(picture.Height)-mm[1]*300/25.4) > 1 {
				t.Errorf("%s at %v mm has %d × %d dots", name, mm, picture.Width, picture.Height)
			}
		}
	}
}

func ExampleNetworkWith() {
	folder := dsfkit.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder) //nolint:errcheck // only a temporary folder

	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Thirty().Load())))
	figure := NetworkWith(fit.Network, NetworkOptions{Around: "x1", MinProbability: 0.9}).Titled("What meets x1").Sized(85, 0)
	fmt.Println(filepath.Base(dsfkit.Must(figure.Save(filepath.Join(folder, "x1.pdf")))))
	// Output: x1.pdf
}
