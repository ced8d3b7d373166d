package browsertest

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
)

const seriousViolations = `axe.run(document, { iframes: false, preload: false, resultTypes: ["violations"] }).then(({ violations }) =>
	violations
		.filter(({ impact }) => impact === "serious" || impact === "critical")
		.flatMap(({ id, nodes }) => nodes.map((node) => id + " at " + node.target + ": " + node.failureSummary)))`

// Accessible fails the test if axe-core finds a serious or critical violation
// in the page as it is now. It looks for axe.min.js at $AXE_CORE, then where
// .ci/run installs it; without it only a subtest is skipped.
func (b *Browser) Accessible() {
	b.t.Helper()
	axe, err := os.ReadFile(axePath())
	if err != nil {
		missing := func(t testing.TB) { need.Missing(t, "axe-core: run .ci/run, or set AXE_CORE to axe.min.js") }
		if t, ok := b.t.(*testing.T); ok {
			t.Run("accessible", func(t *testing.T) { missing(t) })
		} else {
			missing(b.t)
		}
		return
	}
	var violations []string
	b.Eval(probe("settle"))
	b.Eval("if (!window.axe) {" + string(axe) + "\n}")
	b.Eval(seriousViolations, &violations)
	for _, violation := range violations {
		b.t.Errorf("%s is not accessible: %s", b.URL(), violation)
	}
}

// FitsWidth fails the test if the page, or a row of tabs in it, scrolls sideways.
func (b *Browser) FitsWidth() {
	b.t.Helper()
	var excess int
	b.Eval(probe("settle"))
	b.Eval("document.documentElement.scrollWidth - document.documentElement.clientWidth", &excess)
	assert.Zero(b.t, excess, "pixels by which %s is wider than its window", b.URL())

	var clipped []string
	b.Eval(`[...document.querySelectorAll(".tabs")].filter((row) => row.scrollWidth > row.clientWidth).map((row) => row.innerText)`, &clipped)
	assert.Empty(b.t, clipped, "tabs that do not fit in %s", b.URL())
}

// Screenshot saves the whole tab as $SCREENSHOT_DIR/<name>.png, if that is set.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	dir := os.Getenv("SCREENSHOT_DIR")
	if dir == "" {
		return
	}
	// A taller window, unlike a capture beyond it, keeps fixed bars at the edges.
	top := &Browser{t: b.t, profile: b.profile, tab: b.tab}
	width, height, full := b.profile.width, b.profile.height, 0
	top.Eval(probe("settle"))
	top.Eval(`document.querySelector(":modal") ? 0 : document.documentElement.scrollHeight`, &full)
	top.Viewport(width, max(height, min(full, 4000)))
	top.Eval(probe("settle"))
	shot := call(b, page.CaptureScreenshot, page.CaptureScreenshotParams{})
	top.Viewport(width, height)

	require.NoError(b.t, os.MkdirAll(dir, 0o755))
	require.NoError(b.t, os.WriteFile(filepath.Join(dir, name+".png"), shot.Data, 0o644))
}

// Screenshots saves four, as <name>-<390 or 1280>-<light or dark>.png.
func (b *Browser) Screenshots(name string) {
	b.t.Helper()
	if os.Getenv("SCREENSHOT_DIR") == "" {
		return
	}
	defer b.Viewport(b.profile.width, b.profile.height)
	defer b.Dark(b.profile.dark)
	for _, width := range []int{390, 1280} {
		b.Viewport(width, 800)
		for _, scheme := range []string{"light", "dark"} {
			b.Dark(scheme == "dark")
			b.Screenshot(fmt.Sprintf("%s-%d-%s", name, width, scheme))
		}
	}
}

func axePath() string {
	return cmp.Or(os.Getenv("AXE_CORE"), filepath.Join(repositoryRoot(), ".ci/node_modules/axe-core/axe.min.js"))
}

func repositoryRoot() string {
	dir, _ := os.Getwd()
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}
