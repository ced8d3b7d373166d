package oidc_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/oidc"
	"github.com/darsxona/darsxona/internal/oidc/oidctest"
)

const callbackURL = "http://127.0.0.1/auth/callback"

var (
	noon       = time.Date(2027, time.March, 1, 12, 0, 0, 0, time.UTC)
	byGoogle   = oidc.Identity{Subject: "1081", FirstName: "Gʻayrat", LastName: "Олимов", Email: "g@example.com", EmailVerified: true}
	byTelegram = oidc.Identity{Subject: "opaque", TelegramID: 1<<53 + 1, FirstName: "Ali", Username: "ali"}
)

// visit is a browser that has come back from the provider.
type visit struct {
	client      *oidc.Client
	attempt     oidc.Attempt
	state, code string
}

func (v visit) finish(ctx context.Context) (oidc.Identity, error) {
	return v.client.Finish(ctx, v.attempt, v.state, v.code)
}

func newProvider(t *testing.T) *oidctest.Provider {
	t.Helper()
	return oidctest.New(t, func() time.Time { return noon })
}

func begin(t *testing.T, p *oidctest.Provider, config oidc.Config) visit {
	t.Helper()
	client := oidc.New(config)
	authURL, attempt, err := client.Begin(t.Context())
	require.NoError(t, err)
	require.NotContains(t, authURL, attempt.Verifier)
	query := p.Authorize(t, authURL).Query()
	return visit{client, attempt, query.Get("state"), query.Get("code")}
}

func TestEachProvidersClaimsArriveAndACodeWorksOnce(t *testing.T) {
	p := newProvider(t)
	for person, scopes := range map[oidc.Identity][]string{byGoogle: oidc.GoogleScopes, byTelegram: oidc.TelegramScopes} {
		p.SignInAs(person)
		v := begin(t, p, p.Register(callbackURL, scopes...))
		got, err := v.finish(t.Context())
		require.NoError(t, err)
		require.Equal(t, person, got)

		_, err = v.finish(t.Context())
		require.ErrorIs(t, err, oidc.ErrRefused)
		require.NotContains(t, err.Error(), v.code)
	}
}

func TestQuotedClaimsAreUnderstood(t *testing.T) {
	p := newProvider(t)
	p.SignInAs(oidc.Identity{Subject: "s"})
	p.OverrideClaims(map[string]any{"id": "42", "email_verified": "true", "name": "Ali Vali"})
	got, err := begin(t, p, p.Register(callbackURL)).finish(t.Context())
	require.NoError(t, err)
	require.Equal(t, oidc.Identity{Subject: "s", TelegramID: 42, EmailVerified: true, FirstName: "Ali Vali"}, got)
}

func TestCallbackMustMatchItsAttempt(t *testing.T) {
	p := newProvider(t)
	p.SignInAs(byGoogle)
	config := p.Register(callbackURL)
	wrongSecret, otherRedirect := config, p.Register(callbackURL+"2")
	wrongSecret.ClientSecret = "wrong"

	for name, tc := range map[string]struct {
		change func(*visit)
		want   error
	}{
		"another state":    {func(v *visit) { v.state = "other" }, oidc.ErrState},
		"no attempt":       {func(v *visit) { v.attempt, v.state = oidc.Attempt{}, "" }, oidc.ErrState},
		"another verifier": {func(v *visit) { v.attempt.Verifier = strings.Repeat("a", 43) }, oidc.ErrRefused},
		"another nonce":    {func(v *visit) { v.attempt.Nonce = "other" }, oidc.ErrToken},
		"wrong secret":     {func(v *visit) { v.client = oidc.New(wrongSecret) }, oidc.ErrRefused},
		"another redirect": {func(v *visit) { v.client = oidc.New(otherRedirect) }, oidc.ErrRefused},
	} {
		v := begin(t, p, config)
		tc.change(&v)
		_, err := v.finish(t.Context())
		require.ErrorIs(t, err, tc.want, name)
	}
}

func TestTokenMustBeFreshAndMeantForUs(t *testing.T) {
	p := newProvider(t)
	p.SignInAs(byGoogle)
	for claim, value := range map[string]any{"aud": "other", "iss": p.Issuer + "/other", "exp": noon.Unix() - 1, "sub": "", "nonce": nil} {
		p.OverrideClaims(map[string]any{claim: value})
		_, err := begin(t, p, p.Register(callbackURL)).finish(t.Context())
		require.ErrorIs(t, err, oidc.ErrToken, claim)
	}
}

func TestCancellingAtTheProviderIsARefusal(t *testing.T) {
	p := newProvider(t)
	_, err := begin(t, p, p.Register(callbackURL)).finish(t.Context())
	require.ErrorIs(t, err, oidc.ErrRefused)
}

func TestClientRecoversWhenTheProviderDoes(t *testing.T) {
	p := newProvider(t)
	p.SignInAs(byGoogle)
	p.SetDown(true)
	client := oidc.New(p.Register(callbackURL))
	_, _, err := client.Begin(t.Context())
	require.ErrorIs(t, err, oidc.ErrUnavailable)

	p.SetDown(false)
	request, endRequest := context.WithCancel(t.Context())
	authURL, attempt, err := client.Begin(request)
	endRequest() // fetching keys later must not depend on the request that discovered them
	require.NoError(t, err)
	v := visit{client, attempt, attempt.State, p.Authorize(t, authURL).Query().Get("code")}

	p.SetDown(true)
	_, err = v.finish(t.Context())
	require.ErrorIs(t, err, oidc.ErrUnavailable)

	p.SetDown(false)
	_, err = v.finish(t.Context())
	require.NoError(t, err)
}
