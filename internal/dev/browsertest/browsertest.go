// Package browsertest drives a headless Chromium that can reach nothing but
// this machine's loopback address.
package browsertest

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

const patience = 3 * time.Minute

// Browser is one tab. Its methods end the test if they fail.
type Browser struct {
	t   *testing.T
	ctx context.Context //nolint:containedctx // chromedp's handle is a context
}

var localAddress = regexp.MustCompile(`^(data:|blob:|about:|(http|ws)://127\.0\.0\.1:)`)

// Start opens a tab, and fails the test at its end if the page asked for
// anything from outside. Without Chromium it skips the test, except in CI.
func Start(t *testing.T, width, height int) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findChromium(t)), chromedp.WindowSize(width, height), chromedp.DisableGPU,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it cannot start as root otherwise
	)
	allocator, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(closeBrowser)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)
	b := &Browser{t, ctx}
	b.do()

	var watching sync.WaitGroup
	watch, stop := context.WithCancel(ctx)
	requests := chromedp.Events(watch, network.RequestWillBeSent)
	watching.Go(func() {
		for event, err := range requests {
			if err == nil && !localAddress.MatchString(event.Request.URL) {
				t.Errorf("the page asked for %s", event.Request.URL)
			}
		}
	})
	t.Cleanup(func() { stop(); watching.Wait() })
	return b
}

func findChromium(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("needs a browser, and -short is set")
	}
	for _, name := range []string{os.Getenv("DSFKIT_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const missing = "no Chromium on the PATH; install it, or set DSFKIT_CHROMIUM"
	if os.Getenv("CI") != "" {
		t.Fatal(missing)
	}
	t.Skip(missing)
	return ""
}

func (b *Browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// Open goes to an address.
func (b *Browser) Open(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate(address))
}

// Evaluate returns the value of a JavaScript expression.
func Evaluate[T any](b *Browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// Await waits until a JavaScript expression is true.
func (b *Browser) Await(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); !Evaluate[bool](b, "Boolean("+condition+")"); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Screenshot("stuck")
			b.t.Fatalf("gave up waiting for %s; the page says:\n%.4000s", condition, Evaluate[string](b, "document.body.innerText"))
		}
	}
}

// box scrolls to the element that an expression gives, and returns its place.
func (b *Browser) box(element string) image.Rectangle {
	b.t.Helper()
	b.Await(element)
	r := Evaluate[[4]int](b, fmt.Sprintf(`(e => { e.scrollIntoView({block: "nearest"}); const r = e.getBoundingClientRect();
		return [r.left, r.top, r.right, r.bottom].map(Math.round) })(%s)`, element))
	return image.Rect(r[0], r[1], r[2], r[3])
}

// Click clicks the middle of the element that an expression gives.
func (b *Browser) Click(element string) {
	b.t.Helper()
	r := b.box(element)
	x, y := float64(r.Min.X+r.Max.X)/2, float64(r.Min.Y+r.Max.Y)/2
	b.do(chromedp.MouseEvent("mouseMoved", x, y), chromedp.MouseClickXY(x, y)) // menus act on the item hovered over
}

// DragUntil drags within an element until a condition is true, since a page that is
// still scrolling can move from under the mouse. Points count from the element's top
// left corner, or where negative from its bottom right.
func (b *Browser) DragUntil(element string, from, to image.Point, condition string) {
	b.t.Helper()
	for try := 0; try < 20 && !Evaluate[bool](b, "Boolean("+condition+")"); try++ {
		Evaluate[bool](b, `!`+element+`.scrollIntoView({block: "center"})`)
		time.Sleep(250 * time.Millisecond)
		b.drag(element, from, to)
		time.Sleep(250 * time.Millisecond)
	}
	b.Await(condition)
}

func (b *Browser) drag(element string, from, to image.Point) {
	b.t.Helper()
	r := b.box(element)
	from, to = from.Add(r.Min).Mod(r), to.Add(r.Min).Mod(r)
	held := func(p *input.DispatchMouseEventParams) {
		p.Button, p.Buttons, p.ClickCount = input.MouseButtonLeft, 1, 1
	}
	event := func(kind input.DispatchMouseEventType, at image.Point, options ...chromedp.MouseOption) {
		b.do(chromedp.MouseEvent(kind, float64(at.X), float64(at.Y), options...))
	}
	event("mouseMoved", from)
	event("mousePressed", from, held)
	event("mouseMoved", from.Add(to).Div(2), held)
	event("mouseMoved", to, held)
	event("mouseReleased", to, held)
}

// Screenshot returns the window's pixels, and saves them in the folder
// DSFKIT_SCREENSHOTS if that is set.
func (b *Browser) Screenshot(name string) image.Image {
	b.t.Helper()
	content, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	if folder := os.Getenv("DSFKIT_SCREENSHOTS"); folder != "" && err == nil {
		err = os.WriteFile(filepath.Join(folder, name+".png"), content, 0o644)
	}
	if err != nil {
		b.t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		b.t.Fatal(err)
	}
	return picture
}

// Print returns the page as the PDF that printing it gives.
func (b *Browser) Print() []byte {
	b.t.Helper()
	printed, err := chromedp.Run(b.ctx, chromedp.PrintToPDF())
	if err != nil {
		b.t.Fatal(err)
	}
	return printed
}

// ExpectDrawn checks that the page's k-th figure shows on screen with both of
// the charts' colours, where green counts as blue and purple as orange. If live, the pixels must be the chart's, not the picture's.
func (b *Browser) ExpectDrawn(k int, live bool) {
	b.t.Helper()
	figure := fmt.Sprintf(`document.querySelectorAll(".dsfkit img")[%d]`, k)
	b.box(figure)
	if live {
		b.Await(figure + `.parentElement.dataset.state === "drawn" && getComputedStyle(` + figure + `).visibility === "hidden"`)
	}
	var blue, orange int
	for deadline := time.Now().Add(patience / 6); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		area := b.box(figure)
		blue, orange = countColours(b.Screenshot(fmt.Sprintf("%s-%d", filepath.Base(b.t.Name()), k)), area)
		if area.Dx() >= 300 && blue >= 150 && orange >= 60 {
			return
		}
	}
	b.t.Fatalf("figure %d is not drawn: %d blue and %d orange pixels in %v", k, blue, orange, b.box(figure))
}

func countColours(picture image.Image, area image.Rectangle) (blue, orange int) {
	const clearly = 0x6000
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			switch r, g, b, _ := picture.At(x, y).RGBA(); {
			case b > r+clearly:
				blue++
			case r > b+clearly, r > g+clearly/2 && b > g:
				orange++
			}
		}
	}
	return blue, orange
}
