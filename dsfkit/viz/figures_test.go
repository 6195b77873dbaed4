package viz

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

// everyKind returns one figure of each kind, with hostile names where it shows any.
var everyKind = sync.OnceValue(func() map[string]Figure {
	fit, system := simulated(hostileNames, 6), dsfkit.Must(datasets.ZeroGain().System())
	system.Nodes = hostileNames[:3]
	recording := dsfkit.Must(dsfkit.SimulateSteps(system, dsfkit.Span(-1, 10, 34), dsfkit.Noise{Additive: 0.01}))
	truth := &dsfkit.Known{Links: fit.Steps()[len(fit.Network.Effects)+1].Structure[2:]}
	study := dsfkit.Must(dsfkit.RunStudyWith(context.Background(), dsfkit.StudyOptions{Systems: 63}))
	bound, survey := ringBound(), surveyOf(fit, 1, 3)
	renamed := strings.Replace(string(dsfkit.Must(os.ReadFile("../../datasets/signalling.csv"))), "EGF,", "<img src=x onerror=alert(1)>,", 1)
	midas := dsfkit.Must(dsfkit.LoadWith(dsfkit.LoadOptions{FS: fstest.MapFS{"m.csv": {Data: []byte(renamed)}}}, "m.csv"))
	brief := dsfkit.Options{Sweeps: 20}
	signalling := dsfkit.Must(dsfkit.ReconstructWith(context.Background(), midas, brief))
	return map[string]Figure{
		"inputs": Network(signalling.Network), "conditions": HeatMap(midas), "targets": Probabilities(signalling),
		"conditionfit": FittedResponses(signalling), "conditionresiduals": Residuals(signalling),
		"heldout": HeldOut(dsfkit.Must(dsfkit.CrossValidate(context.Background(), fit.Data, brief))),
		"ranking": Ranking(fit), "path": Path(fit), "network": Network(fit.Network), "delta": DeltaCurve(fit), "heat": HeatMap(fit.Data),
		"probabilities": Probabilities(fit),
		"fitted":        FittedResponses(fit), "residuals": Residuals(fit),
		"comparison": Comparison(dsfkit.Must(fit.Compare(truth))), "courses": TimeCourses(recording),
		"bode":   Bode(dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(recording.Responses()))).Network, system),
		"solved": SolvedCurves(study), "onpath": PathCurves(study), "margins": Margins(bound), "structures": Structures(bound),
		"histogram": RadiusHistogram(survey), "chance": ChanceCurve(survey), "replicates": ReplicateCurve(survey),
	}
})

func TestEveryFigureSavesInEveryFormat(t *testing.T) {
	folder := cmp.Or(os.Getenv("DSFKIT_SCREENSHOTS"), t.TempDir())
	for name, f := range everyKind() {
		saved := func(ending string) string {
			return string(dsfkit.Must(os.ReadFile(dsfkit.Must(f.Save(filepath.Join(folder, name+ending))))))
		}
		var svg struct {
			Texts   []string `xml:"g>text"`
			Scripts []string `xml:"g>script"`
		}
		if err := xml.Unmarshal([]byte(saved(".svg")), &svg); err != nil || len(svg.Texts) < 3 || svg.Scripts != nil {
			t.Errorf("%s.svg: %v, %v", name, err, svg)
		}
		if picture, err := png.DecodeConfig(strings.NewReader(saved(".png"))); err != nil || math.Abs(float64(picture.Width-f.width*300/96)) > 1 {
			t.Errorf("%s.png: %v, %+v", name, err, picture)
		}
		if pdf := saved(".pdf"); !strings.HasPrefix(pdf, "%PDF-") || len(pdf) < 2000 {
			t.Errorf("%s.pdf: %.100q", name, pdf)
		}
		page := saved(".html")
		if strings.Count(page, "</script>") != 1 || strings.Contains(page, `src="http`) || !strings.Contains(page, "data-stage") {
			t.Errorf("%s.html: %.300s", name, page)
		}
	}
}

// Poppler is an independent reader of PDF.
func TestThePDFLooksLikeThePNG(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs pdftoppm, from Poppler")
	}
	fit := simulated(nil, 6)
	for _, f := range []Figure{HeatMap(fit.Data), Network(fit.Network), Structures(ringBound())} {
		stem := filepath.Join(t.TempDir(), "figure")
		rendered := dsfkit.Must(exec.Command("pdftoppm", "-r", "300", "-png", dsfkit.Must(f.Save(stem+".pdf"))).Output())
		got := dsfkit.Must(png.Decode(bytes.NewReader(rendered)))
		want := dsfkit.Must(png.Decode(bytes.NewReader(dsfkit.Must(os.ReadFile(dsfkit.Must(f.Save(stem + ".png")))))))
		unlike, size := 0, want.Bounds().Size()
		for at := range size.X * size.Y {
			a, _, _, _ := got.At(at%size.X, at/size.X).RGBA()
			if b, _, _, _ := want.At(at%size.X, at/size.X).RGBA(); max(a, b)-min(a, b) > 0x1000 {
				unlike++
			}
		}
		if unlike > size.X*size.Y/25 { // edges are smoothed differently
			t.Errorf("%s: %d of %v pixels differ", f.title, unlike, size)
		}
	}
}

func TestSavingRefusesBadNamesAndSparesData(t *testing.T) {
	data, f := filepath.Join(t.TempDir(), "data.html"), Network(simulated(nil, 3).Network)
	if err := os.WriteFile(data, []byte("1,2\n3,4\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]string{data: "would be lost", data + ".gif": "no known ending"} {
		if _, err := f.Save(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func TestTheSlidersAddAndRemoveLinks(t *testing.T) {
	const figure = `document.querySelector(".dsfkit-figure")`
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Ring().Load())))
	for _, f := range []Figure{Path(fit), Ranking(fit)} {
		b := open(t, mustRender(t, f))
		b.ExpectDrawn(0, true)
		b.Await(figure + `.dataset.links === "3"`)
		b.DragUntil(figure, image.Pt(400, -sliderHeight), image.Pt(-10, -sliderHeight), figure+`.dataset.links === "6"`)
		b.ExpectDrawn(0, true)
		b.DragUntil(figure, image.Pt(300, 100), image.Pt(70, 100), figure+`.dataset.links === "0"`) // along the curve
	}
}

func TestTheDefaultMethodLeadsWithProbabilitiesAndShowsDeltaOnlyWithACorner(t *testing.T) {
	system := dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 15, Seed: 2}))
	for noise, hasDelta := range map[float64]bool{0.001: true, 0.2: false} {
		shown := mustRender(t, dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.Simulate(system, dsfkit.Noise{Additive: noise})))))
		if !strings.Contains(shown, "<b>Probabilities and the network") || strings.Contains(shown, "<b>δ curve") != hasDelta {
			t.Errorf("noise %g: want δ %v", noise, hasDelta)
		}
	}
}

func TestLayoutsAreStableAndKeepLabelsApart(t *testing.T) {
	for _, p := range []int{3, 12, 13, 30, 100} {
		var names []string
		for k := range p {
			names = append(names, fmt.Sprint(k, strings.Repeat("W", k%17)))
		}
		network := dsfkit.Must(dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Nodes: names})).Network())
		g := Network(network).content.(*graph)
		if !reflect.DeepEqual(g, Network(network).content) {
			t.Errorf("%d nodes: two layouts differ", p)
		}
		var boxes []image.Rectangle
		for _, n := range g.nodes {
			width, at := textWidth(shortName(n.name), g.fontSize), n.at+n.label
			box := image.Rect(int(real(at)-n.left*width), int(imag(at)-g.fontSize/2), int(real(at)+(1-n.left)*width), int(imag(at)+g.fontSize/2))
			if !box.In(image.Rect(0, 0, int(g.width), int(g.height))) || slices.ContainsFunc(boxes, box.Overlaps) {
				t.Errorf("%d nodes: the label of %s is clipped or overlaps", p, n.name)
			}
			boxes = append(boxes, box)
		}
	}
}

func TestALogAxisShowsDeltaOfZero(t *testing.T) {
	exact := dsfkit.Must(dsfkit.NewData(nil, [][]float64{{1, 0.001}, {0.9, 1}}))
	fit := dsfkit.Must(dsfkit.ReconstructWith(t.Context(), exact, dsfkit.Options{Method: dsfkit.M2}))
	p := DeltaCurve(fit).content.(*xyPlot)
	if _, labels := p.y.ticks(); labels[0] != "0" || !p.y.log || p.series[1].points[0].y != p.y.min {
		t.Errorf("%+v, %v", p.y, fit.Delta)
	}
}

func ExampleFigure_Save() {
	folder := dsfkit.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder) //nolint:errcheck // only a temporary folder

	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Ring().Load())))
	fmt.Println(filepath.Base(dsfkit.Must(Path(fit).Save(filepath.Join(folder, "figure1.pdf")))))
	// Output: figure1.pdf
}
