package browsertest

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// User agents to pass to UserAgent. A new browser is Desktop.
const (
	Desktop = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36"
	Android = "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Mobile Safari/537.36"
	IPhone  = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1"
)

// Viewport sets the size of the window, and of the screen.
func (b *Browser) Viewport(width, height int) {
	b.t.Helper()
	b.profile.width, b.profile.height = width, height
	b.emulate()
}

// Dark sets whether the system prefers a dark colour scheme.
func (b *Browser) Dark(dark bool) {
	b.t.Helper()
	b.profile.dark = dark
	b.emulate()
}

// UserAgent sets what the browser says it is.
func (b *Browser) UserAgent(userAgent string) {
	b.t.Helper()
	b.profile.userAgent.UserAgent = userAgent
	b.emulate()
}

// Language sets the browser's Accept-Language.
func (b *Browser) Language(tag string) {
	b.t.Helper()
	b.profile.userAgent.AcceptLanguage = tag
	b.emulate()
}

func (b *Browser) emulate() {
	b.t.Helper()
	p, scheme := b.profile, "light"
	if p.dark {
		scheme = "dark"
	}
	width, height := int64(p.width), int64(p.height)
	call(b, emulation.SetDeviceMetricsOverride, emulation.SetDeviceMetricsOverrideParams{
		Width: width, Height: height, ScreenWidth: width, ScreenHeight: height, DeviceScaleFactor: 1,
	})
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	call(b, emulation.SetUserAgentOverride, p.userAgent)
	// Otherwise only the newest of the tabs that tests have open would be active.
	call(b, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
}

// Inject runs a script in each later page and frame of the tab, before their own.
func (b *Browser) Inject(script string) {
	b.t.Helper()
	call(b, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
}

// SetCookies stores cookies as if the site at url had set them.
func (b *Browser) SetCookies(url string, cookies ...*http.Cookie) {
	b.t.Helper()
	for _, c := range cookies {
		call(b, network.SetCookie, network.SetCookieParams{
			URL: url, Name: c.Name, Value: c.Value, Path: cmp.Or(c.Path, "/"), HTTPOnly: &c.HttpOnly, Secure: &c.Secure,
		})
	}
}

// Cookies returns what the browser would send to url.
func (b *Browser) Cookies(url string) (cookies []*http.Cookie) {
	b.t.Helper()
	for _, c := range call(b, network.GetCookies, network.GetCookiesParams{URLs: []string{url}}).Cookies {
		cookies = append(cookies, &http.Cookie{Name: c.Name, Value: c.Value, Path: c.Path, HttpOnly: c.HTTPOnly, Secure: c.Secure})
	}
	return cookies
}

type stub struct {
	contentType string
	body        []byte
}

// Stub answers every request whose URL starts with prefix, in place of a site
// that tests cannot reach.
func (b *Browser) Stub(prefix, contentType string, body []byte) {
	b.t.Helper()
	b.profile.stubs.Store(prefix, stub{contentType, body})
	b.intercept()
}

func (b *Browser) intercept() {
	b.t.Helper()
	var patterns []*fetch.RequestPattern
	for prefix := range b.profile.stubs.Range {
		patterns = append(patterns, &fetch.RequestPattern{URLPattern: strings.ReplaceAll(prefix.(string), "?", `\?`) + "*"})
	}
	if patterns != nil {
		call(b, fetch.Enable, fetch.EnableParams{Patterns: patterns})
	}
}

func (b *Browser) answer(request *fetch.EventRequestPaused) {
	for prefix, value := range b.profile.stubs.Range {
		if !strings.HasPrefix(request.Request.URL, prefix.(string)) {
			continue
		}
		s := value.(stub)
		// This fails only when the page has gone and wants no answer.
		_, _ = chromedp.Call(b.tab.ctx, fetch.FulfillRequest, fetch.FulfillRequestParams{
			RequestID:       request.RequestID,
			ResponseCode:    http.StatusOK,
			ResponseHeaders: []*fetch.HeaderEntry{{Name: "Content-Type", Value: s.contentType}},
			Body:            s.body,
		})
		return
	}
}
