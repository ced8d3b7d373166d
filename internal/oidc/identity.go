package oidc

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	gooidc "github.com/coreos/go-oidc/v3/oidc"
)

// Identity is who a provider says has signed in. Only Subject is always set.
type Identity struct {
	// Subject is the provider's lasting name for the person.
	Subject string
	// TelegramID is the "id" claim, which differs from Subject. It means
	// something only when the provider is Telegram.
	TelegramID    int64
	FirstName     string
	LastName      string
	Username      string
	Email         string
	EmailVerified bool
}

func identityOf(token *gooidc.IDToken) (Identity, error) {
	var claims struct {
		ID            json.RawMessage `json:"id"`
		Name          string          `json:"name"`
		GivenName     string          `json:"given_name"`
		FamilyName    string          `json:"family_name"`
		Username      string          `json:"preferred_username"`
		Email         string          `json:"email"`
		EmailVerified json.RawMessage `json:"email_verified"`
	}
	if err := token.Claims(&claims); err != nil {
		return Identity{}, fmt.Errorf("%w: %w", ErrToken, err)
	}
	if token.Subject == "" {
		return Identity{}, fmt.Errorf("%w: no subject", ErrToken)
	}
	identity := Identity{
		Subject:       token.Subject,
		FirstName:     cmp.Or(claims.GivenName, claims.Name),
		LastName:      claims.FamilyName,
		Username:      claims.Username,
		Email:         claims.Email,
		EmailVerified: unquoted(claims.EmailVerified) == "true",
	}
	if id, err := strconv.ParseInt(unquoted(claims.ID), 10, 64); err == nil && id > 0 {
		identity.TelegramID = id
	}
	return identity, nil
}

// unquoted reads a number or boolean that a provider may have sent as a string.
func unquoted(claim json.RawMessage) string {
	return strings.Trim(string(claim), `"`)
}
