package session

import (
	"context"
	"errors"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/store"
)

// reuseGrace lets two tabs refresh at the same moment. A later reuse means that
// the token was copied.
const reuseGrace = 10 * time.Second

// Tokens are a session's credentials.
type Tokens struct {
	Access  string
	Refresh string
	Scope   store.Scope
	// Lifetime is how long the session can still last.
	Lifetime time.Duration
}

// claims are what a genuine access token says.
type claims struct {
	sessionID string
	expiry    time.Time
}

// The expiry is checked after the session, whose own end says more.
var accessTokens = jwt.NewParser(
	jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithStrictDecoding(), jwt.WithoutClaimsValidation())

// Authenticate returns the actor behind an access token.
func (s *Service) Authenticate(ctx context.Context, token string, c device.Client) (*Actor, error) {
	said, err := s.verified.Get(token, s.verify)
	if err != nil {
		return nil, err
	}
	actor, err := s.Check(ctx, said.sessionID, c)
	if err != nil {
		return nil, err
	}
	if !s.Clock.Now().Before(said.expiry) {
		return nil, ErrStaleToken
	}
	return actor, nil
}

func (s *Service) verify(token string) (claims, error) {
	var signed jwt.RegisteredClaims
	_, err := accessTokens.ParseWithClaims(token, &signed, func(*jwt.Token) (any, error) { return s.signingKey(), nil })
	if err != nil || signed.ExpiresAt == nil {
		return claims{}, errInvalid
	}
	return claims{sessionID: signed.ID, expiry: signed.ExpiresAt.Time}, nil
}

// IsStale reports whether err asks only for the token to be refreshed.
func IsStale(err error) bool {
	refusal, ok := fault.As(err)
	return ok && refusal == ErrStaleToken
}

// Refresh trades a refresh token for its successor and a new access token.
func (s *Service) Refresh(ctx context.Context, token string, c device.Client) (actor *Actor, tokens *Tokens, err error) {
	err = s.Store.Tx(ctx, func(ctx context.Context) error {
		stored, err := s.Store.LockRefreshToken(ctx, s.refreshHash(token))
		if errors.Is(err, store.ErrNotFound) {
			return errInvalid
		}
		if err != nil {
			return err
		}
		if actor, err = s.Check(ctx, stored.SessionID, c); err != nil {
			return err
		}
		if stored.UsedAt != nil && s.Clock.Now().Sub(*stored.UsedAt) > reuseGrace {
			if err := s.Store.EndSession(ctx, stored.SessionID, store.EndTokenReused); err != nil {
				return err
			}
			return store.Keep(ended(store.EndTokenReused))
		}
		if err := s.Store.UseRefreshToken(ctx, stored.Hash); err != nil {
			return err
		}
		// The successor is derived, not drawn: racing tabs get the same one,
		// and a thief inside the grace cannot fork a chain of their own.
		tokens, err = s.issue(ctx, actor.Session, s.Keys.Hash("next refresh token", token))
		return err
	})
	return actor, tokens, err
}

func (s *Service) issue(ctx context.Context, session *store.Session, refresh string) (*Tokens, error) {
	now := s.Clock.Now()
	access, err := jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.RegisteredClaims{
		ID:        session.ID,
		Subject:   session.UserID,
		IssuedAt:  jwt.NewNumericDate(now),
		ExpiresAt: jwt.NewNumericDate(now.Add(s.Config.AccessTokenTTL)),
	}).SignedString(s.signingKey())
	if err != nil {
		return nil, err
	}
	err = s.Store.AddRefreshToken(ctx, &store.RefreshToken{Hash: s.refreshHash(refresh), SessionID: session.ID, ExpiresAt: session.ExpiresAt})
	return &Tokens{Access: access, Refresh: refresh, Scope: session.Scope, Lifetime: session.ExpiresAt.Sub(now)}, err
}

func (s *Service) signingKey() []byte { return s.Keys.Key("access token") }

func (s *Service) refreshHash(token string) string { return s.Keys.Hash("refresh token", token) }
