// Package oidctest runs an OpenID Connect provider on loopback. It checks what
// a real one checks, and signs in whoever the test chose without showing a page.
package oidctest

import (
	"crypto/rand"
	"crypto/rsa"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/oidc"
)

// The one client that is registered.
const (
	ClientID     = "7000000001"
	ClientSecret = "oidctest-secret"
)

// signingKey is shared, because making one is slow.
var signingKey = sync.OnceValues(func() (*rsa.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) })

// Provider is a running provider.
type Provider struct {
	// Issuer is its base URL.
	Issuer string

	key  *rsa.PrivateKey
	now  func() time.Time
	down atomic.Bool

	mu        sync.Mutex
	redirects []string
	person    *oidc.Identity
	overrides map[string]any
	grants    map[string]grant // by code
}

// New starts a provider that dates its tokens by now, and stops when the test ends.
func New(t testing.TB, now func() time.Time) *Provider {
	t.Helper()
	key, err := signingKey()
	require.NoError(t, err)
	p := &Provider{key: key, now: now, grants: map[string]grant{}}
	server := httptest.NewServer(p.routes())
	t.Cleanup(server.Close)
	p.Issuer = server.URL
	return p
}

// Register allows a redirect URL, and returns the settings of a client that uses it.
func (p *Provider) Register(redirectURL string, scopes ...string) oidc.Config {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.redirects = append(p.redirects, redirectURL)
	return oidc.Config{
		Issuer: p.Issuer, ClientID: ClientID, ClientSecret: ClientSecret,
		RedirectURL: redirectURL, Scopes: slices.Clone(scopes), Now: p.now,
	}
}

// SignInAs chooses who signs in from now on. Until it is called, everyone cancels.
func (p *Provider) SignInAs(person oidc.Identity) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.person = &person
}

// OverrideClaims puts claims into the tokens of later sign-ins, in place of the right ones.
func (p *Provider) OverrideClaims(claims map[string]any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.overrides = maps.Clone(claims)
}

// SetDown makes every request fail with 503, or work again.
func (p *Provider) SetDown(down bool) {
	p.down.Store(down)
}

// Authorize opens authURL as a browser would, and returns the callback URL that it is sent to.
func (p *Provider) Authorize(t testing.TB, authURL string) *url.URL {
	t.Helper()
	response := httptest.NewRecorder()
	p.routes().ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, authURL, nil))
	require.Equal(t, http.StatusFound, response.Code, response.Body.String())
	callback, err := url.Parse(response.Header().Get("Location"))
	require.NoError(t, err)
	return callback
}
