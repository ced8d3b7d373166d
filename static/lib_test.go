package static_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/static"
)

const formPage = `{{template "layouts/panel" .}}{{define "content"}}<h1>Profile</h1>
<form class="card stack">
  <div class="field"><label for="name">Name</label><input id="name" name="name" required></div>
  <button class="button primary">Save</button>
</form>{{end}}`

// openWithLib opens a page and makes the shared modules' exports its globals.
func openWithLib(t *testing.T, url string) *browsertest.Browser {
	b := browsertest.New(t)
	b.Open(url)
	for _, name := range strings.Fields("api chart dialog dom form i18n state toast") {
		b.Eval(fmt.Sprintf(`import(%q).then((module) => { Object.assign(window, module) })`, static.URL("js/lib/"+name+".js")))
	}
	return b
}

func reply(w http.ResponseWriter, status int, body string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, body)
}

func evalText(b *browsertest.Browser, script string) (text string) {
	b.Eval(script, &text)
	return text
}

const staleToken = `{"code": "SESSION_EXPIRED", "reason": "token_expired", "message": "Expired"}`

func TestAnExpiredCookieIsRefreshedOnceAndTheRequestRepeated(t *testing.T) {
	site := browsertest.NewSite(t, formPage)
	var refreshes atomic.Int32
	site.HandleFunc("POST /api/auth/refresh", func(w http.ResponseWriter, _ *http.Request) {
		refreshes.Add(1)
		http.SetCookie(w, &http.Cookie{Name: "fresh", Value: "yes", Path: "/"})
		reply(w, 200, `{}`)
	})
	site.HandleFunc("/api/hello", func(w http.ResponseWriter, r *http.Request) {
		if _, err := r.Cookie("fresh"); err != nil {
			reply(w, 401, staleToken)
			return
		}
		reply(w, 200, fmt.Sprintf("%q", r.Header.Get("Accept-Language")))
	})
	site.HandleFunc("/api/hopeless", func(w http.ResponseWriter, _ *http.Request) { reply(w, 401, staleToken) })
	b := openWithLib(t, site.URL+"?lang=ru")
	b.Expect(401, "/api/")

	assert.Equal(t, "ru", evalText(b, `api.get("/api/hello")`))
	assert.Equal(t, "SESSION_EXPIRED", evalText(b, `api.get("/api/hopeless").catch((e) => e.code)`))
	assert.EqualValues(t, 2, refreshes.Load())
}

func TestABearerClientSendsNoCookieAndRotatesItsTokens(t *testing.T) {
	site := browsertest.NewSite(t, formPage)
	site.HandleFunc("POST /api/auth/refresh", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		assert.JSONEq(t, `{"refreshToken": "r1"}`, string(body))
		reply(w, 200, `{"token": "t2", "refreshToken": "r2"}`)
	})
	site.HandleFunc("/api/hello", func(w http.ResponseWriter, r *http.Request) {
		assert.Empty(t, r.Cookies())
		if r.Header.Get("Authorization") != "Bearer t2" {
			reply(w, 401, staleToken)
			return
		}
		reply(w, 200, fmt.Sprintf("%q", r.Header.Get("X-Device-Id")))
	})
	b := openWithLib(t, site.URL)
	b.SetCookies(site.URL, &http.Cookie{Name: "session", Value: "other"})
	b.Expect(401, "/api/hello")

	b.Eval(`api.useBearer(window.held = { deviceId: "phone", token: "t1", refreshToken: "r1" })`)
	assert.Equal(t, "phone", evalText(b, `api.get("/api/hello")`))
	assert.Equal(t, "r2", evalText(b, `held.refreshToken`))
}

func TestAHookAsksThePersonAndTheRequestGoesOnOnlyIfTheyAgree(t *testing.T) {
	site := browsertest.NewSite(t, formPage)
	var confirmed atomic.Bool
	site.HandleFunc("POST /api/confirm", func(http.ResponseWriter, *http.Request) { confirmed.Store(true) })
	site.HandleFunc("POST /api/risky", func(w http.ResponseWriter, _ *http.Request) {
		if !confirmed.Load() {
			reply(w, 403, `{"code": "STEP_UP_REQUIRED", "message": "Confirm first"}`)
		}
	})
	b := openWithLib(t, site.URL)
	b.Expect(403, "/api/risky")
	b.Eval(`api.on("STEP_UP_REQUIRED", () => formDialog({ title: "Is it you?", action: () => api.post("/api/confirm") }));
		onSubmit(find("form"), () => api.post("/api/risky").then(() => toast("Done")))`)

	b.Fill("#name", "Ali")
	b.ClickText("Save")
	b.WaitText("dialog", "Is it you?")
	b.Accessible()
	b.Press(kb.Escape)
	b.WaitGone("dialog, [aria-busy]")
	assert.Zero(t, b.Count(".form-error, .toast"), "giving up is neither an error nor a success")

	b.ClickText("Save")
	b.ClickText("Confirm")
	b.WaitText(".toast", "Done")
}

func TestARefusedFormKeepsWhatWasTypedAndShowsMarkupAsText(t *testing.T) {
	site := browsertest.NewSite(t, formPage)
	site.HandleFunc("POST /api/profile", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, 400, `{"code": "INVALID_INPUT", "message": "Check", "fields": {"name": "<b>Too</b> short", "age": "No age"}}`)
	})
	b := openWithLib(t, site.URL)
	b.Expect(400, "/api/profile")
	b.Eval(`onSubmit(find("form"), (values) => api.post("/api/profile", values))`)

	b.ClickText("Save")
	b.WaitText(".field-error", "Fill in this field.")
	b.Fill("#name", " Gʻ <i> ")
	b.WaitGone(".field-error")
	b.Press(kb.Enter)
	b.WaitText(".field-error", "<b>Too</b> short")
	b.WaitText(".form-error", "No age")
	assert.Equal(t, " Gʻ <i> ", evalText(b, `document.activeElement.value`))
	b.Accessible()
}

func TestALostConnectionIsExplainedAndCanBeRetried(t *testing.T) {
	site := browsertest.NewSite(t, formPage)
	var up atomic.Bool
	site.HandleFunc("/api/hello", func(w http.ResponseWriter, _ *http.Request) {
		if !up.Load() {
			panic(http.ErrAbortHandler)
		}
		reply(w, 200, `"Salom"`)
	})
	b := openWithLib(t, site.URL+"?lang=uz")
	b.ExpectError("net::ERR_", "/api/hello")

	b.Eval(`load(find("main"), () => api.get("/api/hello"))`)
	b.WaitText("main", i18n.Uzbek.T("ui.js.offline"))
	up.Store(true)
	b.Click("main button")
	b.WaitText("main", "Salom")
}

func TestScriptsWriteNumbersAndDatesAsTheServerDoes(t *testing.T) {
	b := openWithLib(t, browsertest.NewSite(t, formPage).URL+"?lang=ru")
	ru, at := i18n.Russian, time.Date(2026, 3, 4, 0, 5, 0, 0, time.UTC)
	for script, want := range map[string]string{
		`som(125000000)`:                    ru.Som(125_000_000),
		`som(99950)`:                        ru.Som(99_950),
		`money(1500, "XTR")`:                i18n.Stars(1500),
		`dateTime("2026-03-04T00:05:00Z")`:  i18n.DateTime(at, time.UTC),
		`t("count.lessons", { Count: 22 })`: ru.T("count.lessons", "Count", 22),
		`t("count.lessons", { Count: 11 })`: ru.T("count.lessons", "Count", 11),
		`duration(3845.7)`:                  "1:04:05",
	} {
		assert.Equal(t, want, evalText(b, script), script)
	}
}

func TestAChartDrawsToScaleAndCanBeReadAsATable(t *testing.T) {
	b := openWithLib(t, browsertest.NewSite(t, formPage).URL)
	b.Viewport(390, 800)
	b.Eval(`const series = { title: "Minutes", points: [{ label: "Mon", value: 10 }, { label: "Tue", value: 40 }] };
		find("main").append(barChart(series), lineChart(series), barChart({ title: "None", points: [] }))`)

	b.WaitVisible(".chart-line")
	var heights []float64
	b.Eval(`[...document.querySelectorAll("rect.chart-mark")].map((bar) => bar.getBBox().height)`, &heights)
	assert.InDelta(t, 4, heights[1]/heights[0], 0.01)
	assert.Equal(t, "MinutesMon10Tue40", evalText(b, `find(".chart table").textContent`))
	b.WaitText(".state", "Nothing to show yet")
	b.FitsWidth()
	b.Accessible()
}

func TestTheShellSwitchesLanguageInPlaceAndSignsOut(t *testing.T) {
	site := browsertest.NewSite(t, formPage)
	var signedOut atomic.Bool
	site.HandleFunc("POST /api/auth/logout", func(http.ResponseWriter, *http.Request) { signedOut.Store(true) })
	site.HandleFunc("GET /login", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<p>Login") })
	b := browsertest.New(t)
	b.Open(site.URL + "?token=abc")

	b.Click("#account-menu summary")
	b.Dark(true)
	b.Accessible()
	b.ClickText("Русский")
	b.WaitURL("?token=abc&lang=ru")
	b.Click("#account-menu summary")
	b.ClickText("Выйти")
	b.WaitURL("/login")
	assert.True(t, signedOut.Load())
}
