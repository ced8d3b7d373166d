// Package oidc signs people in by OpenID Connect's authorization-code flow,
// with PKCE and a nonce. It knows the claims of Google and of Telegram.
package oidc

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	gooidc "github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// The issuers of the providers that a school can turn on.
const (
	GoogleIssuer   = "https://accounts.google.com"
	TelegramIssuer = "https://oauth.telegram.org"
)

// The scopes to ask of each provider. Telegram gives the user's id only with "profile".
var (
	GoogleScopes   = []string{"email", "profile"}
	TelegramScopes = []string{"profile", "telegram:bot_access"}
)

const requestTimeout = 10 * time.Second

var (
	// ErrUnavailable means that the provider did not answer properly. Trying later may help.
	ErrUnavailable = errors.New("sign-in provider is unavailable")
	// ErrState means that the callback does not belong to this browser's attempt.
	ErrState = errors.New("callback belongs to another sign-in attempt")
	// ErrRefused means that there is no code, or that the provider would not take it or our credentials.
	ErrRefused = errors.New("sign-in provider refused")
	// ErrToken means that the ID token failed a check.
	ErrToken = errors.New("invalid ID token")
)

// Config describes our registration with one provider.
type Config struct {
	Issuer       string
	ClientID     string
	ClientSecret string
	RedirectURL  string
	// Scopes are asked for besides "openid".
	Scopes []string
	// Now is time.Now if nil.
	Now func() time.Time
}

// Client talks to one provider. It is safe for concurrent use.
type Client struct {
	config     Config
	http       *http.Client
	discovered atomic.Pointer[provider]
}

type provider struct {
	oauth    oauth2.Config
	verifier *gooidc.IDTokenVerifier
}

// New returns a Client. The provider is first contacted when someone signs in,
// so one that is down does not stop start-up.
func New(config Config) *Client {
	return &Client{config: config, http: &http.Client{Timeout: requestTimeout}}
}

// Attempt holds the secrets of one sign-in. Keep it where only the browser that
// began can bring it back, such as a sealed cookie, and use it once.
type Attempt struct {
	State    string `json:"state"`
	Nonce    string `json:"nonce"`
	Verifier string `json:"verifier"`
}

// Begin returns the provider's page to send the browser to, and the attempt that Finish needs.
func (c *Client) Begin(ctx context.Context) (string, Attempt, error) {
	p, err := c.discover(ctx)
	if err != nil {
		return "", Attempt{}, err
	}
	a := Attempt{State: rand.Text(), Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier()}
	return p.oauth.AuthCodeURL(a.State, gooidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)), a, nil
}

// Finish takes the callback's state and code parameters, and returns who signed in.
func (c *Client) Finish(ctx context.Context, attempt Attempt, state, code string) (Identity, error) {
	if !sameSecret(attempt.State, state) {
		return Identity{}, ErrState
	}
	if code == "" {
		return Identity{}, fmt.Errorf("%w: the sign-in was cancelled", ErrRefused)
	}
	p, err := c.discover(ctx)
	if err != nil {
		return Identity{}, err
	}
	ctx = gooidc.ClientContext(ctx, c.http)
	tokens, err := p.oauth.Exchange(ctx, code,
		oauth2.VerifierOption(attempt.Verifier), oauth2.SetAuthURLParam("client_id", c.config.ClientID))
	if err != nil {
		return Identity{}, exchangeError(err)
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := p.verifier.Verify(ctx, raw)
	if err != nil {
		return Identity{}, fmt.Errorf("%w: %w", ErrToken, err)
	}
	if !sameSecret(attempt.Nonce, token.Nonce) {
		return Identity{}, fmt.Errorf("%w: wrong nonce", ErrToken)
	}
	return identityOf(token)
}

// discover remembers only success. It holds no lock, so that callers do not
// queue behind one another's timeouts while the provider is down.
func (c *Client) discover(ctx context.Context) (*provider, error) {
	if p := c.discovered.Load(); p != nil {
		return p, nil
	}
	remote, err := gooidc.NewProvider(gooidc.ClientContext(ctx, c.http), c.config.Issuer)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	endpoint := remote.Endpoint()
	endpoint.AuthStyle = oauth2.AuthStyleInHeader // guessing would present a refused code twice
	p := &provider{
		oauth: oauth2.Config{
			ClientID:     c.config.ClientID,
			ClientSecret: c.config.ClientSecret,
			Endpoint:     endpoint,
			RedirectURL:  c.config.RedirectURL,
			Scopes:       append([]string{gooidc.ScopeOpenID}, c.config.Scopes...),
		},
		verifier: remote.Verifier(&gooidc.Config{ClientID: c.config.ClientID, Now: c.config.Now}),
	}
	c.discovered.Store(p)
	return p, nil
}

// exchangeError leaves out the provider's reply, which may repeat the code.
func exchangeError(err error) error {
	reply, ok := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case !ok:
		return fmt.Errorf("%w: %w", ErrUnavailable, err)
	case reply.Response.StatusCode >= http.StatusInternalServerError, reply.ErrorCode == "":
		return fmt.Errorf("%w: %s", ErrUnavailable, reply.Response.Status)
	default:
		return fmt.Errorf("%w: %q", ErrRefused, reply.ErrorCode)
	}
}

func sameSecret(ours, theirs string) bool {
	return ours != "" && subtle.ConstantTimeCompare([]byte(ours), []byte(theirs)) == 1
}
