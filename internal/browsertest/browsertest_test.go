package browsertest_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
)

func TestMain(m *testing.M) { browsertest.Main(m) }

// witness stands in for a test, to see what would have failed it.
type witness struct {
	testing.TB
	failures []string
	cleanups []func()
}

func (w *witness) Cleanup(f func()) { w.cleanups = append(w.cleanups, f) }

func (w *witness) Errorf(format string, args ...any) {
	w.failures = append(w.failures, fmt.Sprintf(format, args...))
}

func (w *witness) finish() string {
	for _, cleanup := range slices.Backward(w.cleanups) {
		cleanup()
	}
	return strings.Join(w.failures, "\n")
}

func TestWhatGoesWrongInAPageFailsTheTestUnlessExpected(t *testing.T) {
	site := browsertest.NewSite(t, `<!doctype html><p style="color: red">Hello</p>`)
	w := &witness{TB: t}
	b := browsertest.New(w)
	b.Expect(404, "/foreseen")
	b.Open(site.URL)
	b.Eval(`console.error("logged"); setTimeout(() => { throw new Error("thrown") })`)
	b.Eval(`Promise.all(["/foreseen", "/surprise"].map((path) => fetch(path).then((r) => r.text())))`)

	failures := w.finish()
	for _, cause := range []string{"Content Security Policy", "logged", "thrown", "/surprise"} {
		assert.Contains(t, failures, cause)
	}
	assert.NotContains(t, failures, "/foreseen")
}

func TestAnUnlabelledFieldIsNotAccessible(t *testing.T) {
	site := browsertest.NewSite(t, `<!doctype html><html lang="en"><title>Form</title><input id="bare">`)
	w := &witness{TB: t}
	b := browsertest.New(w)
	b.Open(site.URL)
	b.Accessible()
	assert.Contains(t, w.finish(), "label at #bare")
}

func TestAnyOtherHostIsUnreachableUnlessStubbed(t *testing.T) {
	site := browsertest.NewSite(t, "")
	var reached atomic.Bool
	site.HandleFunc("/open", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<p>No CSP") })
	site.HandleFunc("/script.js", func(http.ResponseWriter, *http.Request) { reached.Store(true) })
	// Left to itself, Chromium would resolve this name to the test's own server.
	elsewhere := strings.Replace(site.URL, "127.0.0.1", "elsewhere.localhost", 1) + "/script.js"
	load := fmt.Sprintf(`new Promise((done) => document.head.append(Object.assign(document.createElement("script"),
		{ src: %q, onload: () => done(window.answer), onerror: () => done("failed") })))`, elsewhere+"?1")

	b := browsertest.New(t)
	b.ExpectError("ERR_NAME_NOT_RESOLVED")
	b.Open(site.URL + "/open")
	var outcome string
	b.Eval(load, &outcome)
	assert.Equal(t, "failed", outcome)

	b.Stub(elsewhere, "text/javascript", []byte(`window.answer = "stubbed"`))
	b.Eval(load, &outcome)
	assert.Equal(t, "stubbed", outcome)
	assert.False(t, reached.Load())
}

func TestAFormInAFrameOpensATabWithTheSameCookies(t *testing.T) {
	site := browsertest.NewSite(t, `<!doctype html><h1>Outer</h1><iframe src="/form"></iframe>`)
	site.HandleFunc("GET /form", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><meta charset="utf-8">
			<form method="post" enctype="multipart/form-data" target="_blank"><input name="name" value="old">
			<select name="plan"><option>free<option>pro</select><input type="file" name="file" hidden><button>Send it</button>`)
	})
	site.HandleFunc("POST /form", func(w http.ResponseWriter, r *http.Request) {
		if _, file, err := r.FormFile("file"); assert.NoError(t, err) {
			_, _ = fmt.Fprintln(w, r.FormValue("name"), r.FormValue("plan"), file.Filename, r.Header.Get("Cookie"))
		}
	})
	path := filepath.Join(t.TempDir(), "notes.txt")
	require.NoError(t, os.WriteFile(path, []byte("notes"), 0o600))

	b := browsertest.New(t)
	b.SetCookies(site.URL, &http.Cookie{Name: "who", Value: "me", HttpOnly: true})
	b.Open(site.URL)
	form := b.Frame("iframe")
	form.Fill("[name=name]", "Gʻayrat 🙂")
	form.Fill("select", "pro")
	form.Upload("[type=file]", path)
	form.ClickText("Send")

	b.Popup().WaitText("body", "Gʻayrat 🙂 pro notes.txt who=me")
	assert.Len(t, b.Cookies(site.URL), 1)
	assert.Empty(t, browsertest.New(t).Cookies(site.URL), "another browser")
}

func TestThePageSeesTheDeviceThatTheTestChose(t *testing.T) {
	site := browsertest.NewSite(t, `<!doctype html><p>Hello</p>`)
	b := browsertest.New(t)
	b.Viewport(390, 800)
	b.Dark(true)
	b.UserAgent(browsertest.IPhone)
	b.Language("uz")
	b.Open(site.URL)

	var seen []any
	b.Eval(`[innerWidth, matchMedia("(prefers-color-scheme: dark)").matches, navigator.userAgent, navigator.language]`, &seen)
	assert.Equal(t, []any{390.0, true, browsertest.IPhone, "uz"}, seen)
}
