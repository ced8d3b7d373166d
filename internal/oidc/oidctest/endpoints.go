package oidctest

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"maps"
	"math/big"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"
)

const keyID = "oidctest"

// grant is what an authorization code stands for.
type grant struct {
	redirect  string
	challenge string
	claims    jwt.MapClaims
}

func (p *Provider) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /.well-known/openid-configuration", p.discovery)
	mux.HandleFunc("GET /.well-known/jwks.json", p.keys)
	mux.HandleFunc("GET /auth", p.authorize)
	mux.HandleFunc("POST /token", p.token)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p.down.Load() {
			http.Error(w, "down", http.StatusServiceUnavailable)
			return
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		mux.ServeHTTP(w, r)
	})
}

func (p *Provider) discovery(w http.ResponseWriter, _ *http.Request) {
	reply(w, http.StatusOK, map[string]any{
		"issuer":                                p.Issuer,
		"authorization_endpoint":                p.Issuer + "/auth",
		"token_endpoint":                        p.Issuer + "/token",
		"jwks_uri":                              p.Issuer + "/.well-known/jwks.json",
		"id_token_signing_alg_values_supported": []string{"RS256"},
	})
}

func (p *Provider) keys(w http.ResponseWriter, _ *http.Request) {
	b64 := base64.RawURLEncoding.EncodeToString
	reply(w, http.StatusOK, map[string]any{"keys": []map[string]string{{
		"kty": "RSA", "alg": "RS256", "use": "sig", "kid": keyID,
		"n": b64(p.key.N.Bytes()), "e": b64(big.NewInt(int64(p.key.E)).Bytes()),
	}}})
}

func (p *Provider) authorize(w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	callback, err := url.Parse(q.Get("redirect_uri"))
	if err != nil || q.Get("client_id") != ClientID || !slices.Contains(p.redirects, q.Get("redirect_uri")) {
		http.Error(w, "unknown client or redirect_uri", http.StatusBadRequest)
		return
	}
	scopes := strings.Fields(q.Get("scope"))
	answer := callback.Query()
	answer.Set("state", q.Get("state"))
	switch {
	case q.Get("response_type") != "code", q.Get("code_challenge_method") != "S256", !slices.Contains(scopes, "openid"):
		answer.Set("error", "invalid_request")
	case p.person == nil:
		answer.Set("error", "access_denied")
	default:
		code := rand.Text()
		p.grants[code] = grant{q.Get("redirect_uri"), q.Get("code_challenge"), p.claims(scopes, q.Get("nonce"))}
		answer.Set("code", code)
	}
	callback.RawQuery = answer.Encode()
	http.Redirect(w, r, callback.String(), http.StatusFound)
}

// claims gives away only what the scopes ask for.
func (p *Provider) claims(scopes []string, nonce string) jwt.MapClaims {
	now, person := p.now(), p.person
	claims := jwt.MapClaims{
		"iss": p.Issuer, "aud": ClientID, "sub": person.Subject, "nonce": nonce,
		"iat": now.Unix(), "exp": now.Add(time.Hour).Unix(),
	}
	if slices.Contains(scopes, "email") {
		claims["email"], claims["email_verified"] = person.Email, person.EmailVerified
	}
	if slices.Contains(scopes, "profile") {
		claims["given_name"], claims["family_name"] = person.FirstName, person.LastName
		claims["preferred_username"] = person.Username
		if person.TelegramID != 0 {
			claims["id"] = person.TelegramID
		}
	}
	maps.Copy(claims, p.overrides)
	return claims
}

func (p *Provider) token(w http.ResponseWriter, r *http.Request) {
	if id, secret, _ := r.BasicAuth(); id != ClientID || secret != ClientSecret {
		reply(w, http.StatusUnauthorized, map[string]any{"error": "invalid_client"})
		return
	}
	r.Body = http.MaxBytesReader(w, r.Body, 1<<16)
	code := r.PostFormValue("code")
	g, found := p.grants[code]
	delete(p.grants, code)
	if !found || r.PostFormValue("grant_type") != "authorization_code" || r.PostFormValue("redirect_uri") != g.redirect ||
		oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) != g.challenge {
		reply(w, http.StatusBadRequest, map[string]any{"error": "invalid_grant", "error_description": "bad code " + code})
		return
	}
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, g.claims)
	token.Header["kid"] = keyID
	signed, err := token.SignedString(p.key)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	reply(w, http.StatusOK, map[string]any{"access_token": rand.Text(), "token_type": "Bearer", "id_token": signed})
}

func reply(w http.ResponseWriter, status int, body map[string]any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}
