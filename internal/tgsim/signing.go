package tgsim

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// SignOption changes the fields of a payload before it is signed.
type SignOption func(url.Values)

// AuthDate dates the payload at t instead of now.
func AuthDate(t time.Time) SignOption { return Field("auth_date", strconv.FormatInt(t.Unix(), 10)) }

// StartParam launches the Mini App as the link t.me/bot?startapp=value does.
func StartParam(value string) SignOption { return Field("start_param", value) }

// Field sets any field, or removes it if value is empty.
func Field(name, value string) SignOption {
	return func(fields url.Values) {
		if fields.Set(name, value); value == "" {
			fields.Del(name)
		}
	}
}

// InitData returns what a fresh launch of the Mini App finds in
// Telegram.WebApp.initData. Its hash is right; its Ed25519 signature, which
// only Telegram can make, is random bytes.
func (u *User) InitData(options ...SignOption) string {
	p := u.profile
	user := struct {
		ID        int64  `json:"id"`
		FirstName string `json:"first_name"`
		LastName  string `json:"last_name"`
		Username  string `json:"username,omitempty"`
		Language  string `json:"language_code,omitempty"`
		Writable  bool   `json:"allows_write_to_pm,omitempty"`
	}{p.ID, p.FirstName, p.LastName, p.Username, p.Language, u.CanBeMessaged()}
	signature := make([]byte, 64)
	_, _ = rand.Read(signature) // It never fails.

	return encodeQuery(u.sim.sign(u.sim.webAppKey(), options, url.Values{
		"query_id":  {rand.Text()},
		"user":      {telegramJSON(user)},
		"signature": {base64.RawURLEncoding.EncodeToString(signature)},
	}))
}

// ContactResponse returns the signed response of the Mini App's requestContact.
// It sends the bot nothing: call ShareContact as well for that.
func (u *User) ContactResponse(options ...SignOption) string {
	return encodeQuery(u.sim.sign(u.sim.webAppKey(), options, url.Values{"contact": {telegramJSON(u.Contact())}}))
}

// LoginWidget returns the signed fields that the Login Widget hands to a site.
// They hold no nonce, so two calls within one second give the same fields.
func (u *User) LoginWidget(options ...SignOption) url.Values {
	fields := url.Values{"id": {strconv.FormatInt(u.ID(), 10)}, "first_name": {u.profile.FirstName}}
	Field("last_name", u.profile.LastName)(fields)
	Field("username", u.profile.Username)(fields)
	key := sha256.Sum256([]byte(u.sim.opts.Token))
	return u.sim.sign(key[:], options, fields)
}

func (s *Sim) webAppKey() []byte { return mac([]byte("WebAppData"), s.opts.Token) }

func (s *Sim) sign(key []byte, options []SignOption, fields url.Values) url.Values {
	AuthDate(s.now())(fields)
	for _, option := range options {
		option(fields)
	}
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		lines = append(lines, name+"="+fields.Get(name))
	}
	fields.Set("hash", hex.EncodeToString(mac(key, strings.Join(lines, "\n"))))
	return fields
}

func mac(key []byte, message string) []byte {
	h := hmac.New(sha256.New, key)
	h.Write([]byte(message))
	return h.Sum(nil)
}

// telegramJSON escapes slashes as Telegram does, which trips a checker that
// re-encodes the JSON before hashing it.
func telegramJSON(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // Plain structs always encode.
	return strings.ReplaceAll(strings.TrimSpace(text.String()), "/", `\/`)
}

func encodeQuery(fields url.Values) string { return strings.ReplaceAll(fields.Encode(), "+", "%20") }
