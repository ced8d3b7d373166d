package browsertest

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/static"
	"github.com/darsxona/darsxona/templates"
)

// strictCSP is the least that the shared modules and the player need.
const strictCSP = "default-src 'self'; media-src 'self' blob:"

// Site is a small server for testing browser code without a school: the real
// assets and layouts under a strict CSP, and whatever routes the test adds.
type Site struct {
	*http.ServeMux
	URL string
}

// NewSite serves page, the text of a template, at "/". It is rendered for a
// signed-in learner, in English unless the query has lang.
func NewSite(t testing.TB, page string) *Site {
	t.Helper()
	set, err := templates.NewWith(fstest.MapFS{"pages/test.html": {Data: []byte(page)}})
	require.NoError(t, err)

	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", strictCSP)
		assert.NoError(t, set.Render(w, "test", templates.View{
			Lang:   i18n.Match(r.URL.Query().Get("lang"), i18n.English),
			School: "Darsxona",
			Path:   "/learn",
			Viewer: &templates.Viewer{ID: "1", Name: "Oʻgʻiloy"},
		}))
	})
	mux.HandleFunc("GET "+static.Prefix, func(w http.ResponseWriter, r *http.Request) {
		asset, ok := static.Lookup(r.URL.Path)
		if !ok {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", asset.ContentType)
		_, _ = w.Write(asset.Body)
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return &Site{ServeMux: mux, URL: server.URL}
}
