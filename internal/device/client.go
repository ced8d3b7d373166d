package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"sync"

	"github.com/medama-io/go-useragent"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	cookiePurpose = "device cookie"
	minIDLength   = 16
	maxIDLength   = 128
	maxUserAgent  = 400
	maxHint       = 64
)

// Hints are what a sign-in says about its device, beyond the headers.
type Hints struct {
	Screen   string `json:"screen"`
	Timezone string `json:"timezone"`
	Platform string `json:"platform"`
}

// Client is the browser or program behind a request.
type Client struct {
	// Key is its identity, and is empty when it showed none. The address never is.
	Key       string
	UserAgent string
	Address   netip.Addr
	Hints     Hints

	cookieID   string
	generation int
}

// UsesCookie reports whether the client is a browser, known by our cookie.
func (c Client) UsesCookie() bool { return c.cookieID != "" }

// Binding is what a session of the scope must be presented with. A panel
// session is tied to the cookie's generation too, so a stale copy cannot use it.
func (c Client) Binding(scope store.Scope) string {
	if scope == store.ScopePanel && c.UsesCookie() {
		return c.Key + "." + strconv.Itoa(c.generation)
	}
	return c.Key
}

// Origin attributes a change to the learner at this client.
func (c Client) Origin() store.Origin { return store.ByUser(c.Address.String()) }

var userAgents = sync.OnceValue(useragent.NewParser)

// Name describes the client to a person, as in "Chrome on Android". It is put
// together from the parser's own words, so a client cannot write into it.
func (c Client) Name() string {
	agent := userAgents().Parse(c.UserAgent)
	browser := string(agent.Browser())
	if strings.Contains(c.UserAgent, "Telegram") {
		browser = "Telegram"
	}
	if system := string(agent.OS()); system != "" {
		return cmp.Or(browser, "Browser") + " on " + system
	}
	return cmp.Or(browser, "Unknown device")
}

// Identify recognises a client by its X-Device-Id header or else its cookie,
// without the database. A forged cookie is no cookie.
func (s *Service) Identify(header, cookie string) (Client, error) {
	if header != "" {
		if len(header) < minIDLength || len(header) > maxIDLength {
			return Client{}, fault.Field("X-Device-Id", i18n.M("field.device_id"))
		}
		return Client{Key: s.Keys.Hash("device id", header)}, nil
	}
	client, err := s.browsers.Get(cookie, s.readCookie)
	if errors.Is(err, secret.ErrForged) {
		return Client{}, nil
	}
	return client, err
}

func (s *Service) readCookie(cookie string) (Client, error) {
	value, err := s.Keys.Verify(cookiePurpose, cookie)
	if err != nil {
		return Client{}, err
	}
	id, number, _ := strings.Cut(value, ".")
	generation, err := strconv.Atoi(number)
	return Client{Key: s.Keys.Hash("browser id", id), cookieID: id, generation: generation}, err
}

// Welcome prepares a client that is about to sign in. One with no identity, or
// with a stale copy of a cookie, becomes a new browser.
func (s *Service) Welcome(ctx context.Context, c Client) (Client, error) {
	if c.UsesCookie() {
		current, err := s.Store.BrowserGeneration(ctx, c.Key)
		if err != nil || current == c.generation {
			return c, err
		}
	} else if c.Key != "" {
		return c, nil
	}
	c.cookieID, c.generation = secret.Token(), 0
	c.Key = s.Keys.Hash("browser id", c.cookieID)
	return c, nil
}

// Rotate gives a browser that has signed in its next cookie, which makes every
// copy of the last one stale.
func (s *Service) Rotate(ctx context.Context, c Client) (_ Client, err error) {
	if c.UsesCookie() {
		c.generation, err = s.Store.AdvanceBrowser(ctx, c.Key)
	}
	return c, err
}

// Cookie returns the value of a browser's cookie.
func (s *Service) Cookie(c Client) string {
	return s.Keys.Sign(cookiePurpose, c.cookieID+"."+strconv.Itoa(c.generation))
}

// Traits returns what is recorded of a client.
func (s *Service) Traits(c Client) store.Traits {
	tidy := func(value string, limit int) string { return text.Truncate(text.Clean(value), limit) }
	t := store.Traits{
		ClientKey:  c.Key,
		UsesCookie: c.UsesCookie(),
		Name:       c.Name(),
		UserAgent:  tidy(c.UserAgent, maxUserAgent),
		Screen:     upright(tidy(c.Hints.Screen, maxHint)),
		Timezone:   tidy(c.Hints.Timezone, maxHint),
		Platform:   tidy(c.Hints.Platform, maxHint),
		Address:    c.Address.String(),
		Network:    geo.Network(c.Address),
	}
	t.Fingerprint = s.Keys.Hash("fingerprint", t.UserAgent, t.Screen, t.Timezone, t.Platform)[:16]
	return t
}

// upright writes a screen's size with the shorter side first, so that turning a
// phone over does not change its fingerprint.
func upright(screen string) string {
	var width, height int
	if _, err := fmt.Sscanf(screen, "%dx%d", &width, &height); err != nil || width <= height {
		return screen
	}
	return strings.Replace(screen, fmt.Sprintf("%dx%d", width, height), fmt.Sprintf("%dx%d", height, width), 1)
}
