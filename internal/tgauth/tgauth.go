// Package tgauth checks the payloads that Telegram signs with a bot's token:
// a Mini App's initData, its shared contact, and the Login Widget's fields.
package tgauth

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// How long each kind of payload is accepted after Telegram signed it.
const (
	InitDataLifetime = 24 * time.Hour
	WidgetLifetime   = 10 * time.Minute
	ContactLifetime  = 10 * time.Minute
)

const (
	// clockSkew is how far our clock may lag behind Telegram's.
	clockSkew = 10 * time.Second
	// maxPayload is many times the size of any real payload.
	maxPayload = 16 << 10
)

var (
	// ErrInvalid means that a payload is malformed or was not signed for this bot.
	ErrInvalid = errors.New("invalid Telegram payload")
	// ErrExpired means that a genuine payload is too old, or dated in the future.
	ErrExpired = errors.New("expired Telegram payload")
)

// Verifier checks the payloads signed for one bot. It is safe for concurrent use.
type Verifier struct {
	miniAppKey []byte
	widgetKey  []byte
}

// NewVerifier returns the Verifier for a bot. Anyone could sign with an empty
// token, so without one it refuses everything.
func NewVerifier(botToken string) *Verifier {
	token := strings.TrimSpace(botToken)
	if token == "" {
		return &Verifier{}
	}
	widgetKey := sha256.Sum256([]byte(token))
	return &Verifier{miniAppKey: mac([]byte("WebAppData"), token), widgetKey: widgetKey[:]}
}

// payload is a set of fields whose signature and age have been checked.
type payload struct {
	fields    map[string]string
	digest    string
	expiresAt time.Time
}

func verifyQuery(key []byte, raw string, lifetime time.Duration, now time.Time) (payload, error) {
	if len(raw) > maxPayload {
		return payload{}, invalid("too long")
	}
	values, err := url.ParseQuery(raw)
	if err != nil {
		return payload{}, invalid("not a query string")
	}
	fields := make(map[string]string, len(values))
	for name, all := range values {
		if len(all) != 1 {
			return payload{}, invalid("repeated field")
		}
		fields[name] = all[0]
	}
	return verify(key, fields, lifetime, now)
}

func verify(key []byte, fields map[string]string, lifetime time.Duration, now time.Time) (payload, error) {
	if key == nil {
		return payload{}, invalid("no bot token is set")
	}
	text, err := signedText(fields)
	if err != nil {
		return payload{}, err
	}
	hash, err := hex.DecodeString(fields["hash"])
	if err != nil || !hmac.Equal(hash, mac(key, text)) {
		return payload{}, invalid("wrong hash")
	}
	seconds, err := strconv.ParseUint(fields["auth_date"], 10, 40)
	if err != nil {
		return payload{}, invalid("no auth_date")
	}

	signedAt := time.Unix(int64(seconds), 0).UTC()
	expiresAt := signedAt.Add(lifetime)
	switch {
	case signedAt.After(now.Add(clockSkew)):
		return payload{}, fmt.Errorf("%w: dated in the future", ErrExpired)
	case now.After(expiresAt):
		return payload{}, fmt.Errorf("%w: older than %s", ErrExpired, lifetime)
	}
	// Hashed once more, so that a stored digest cannot rebuild a usable payload.
	digest := sha256.Sum256(hash)
	return payload{fields: fields, digest: hex.EncodeToString(digest[:]), expiresAt: expiresAt}, nil
}

// signedText builds Telegram's data-check string. Separators inside a field
// are refused: they would let one signed text be read as other fields.
func signedText(fields map[string]string) (string, error) {
	lines := make([]string, 0, len(fields))
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if strings.ContainsAny(name, "=\n") || strings.Contains(fields[name], "\n") {
			return "", invalid("separator inside a field")
		}
		if name != "hash" {
			lines = append(lines, name+"="+fields[name])
		}
	}
	return strings.Join(lines, "\n"), nil
}

func mac(key []byte, message string) []byte {
	h := hmac.New(sha256.New, key)
	h.Write([]byte(message))
	return h.Sum(nil)
}

func invalid(cause string) error {
	return fmt.Errorf("%w: %s", ErrInvalid, cause)
}
