package web

import (
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

const (
	deviceCookie   = "device"
	languageCookie = "lang"
	// longestCookie is as long as browsers keep one. Each sign-in renews it.
	longestCookie = 400 * 24 * time.Hour
)

// Remember gives a browser the cookies of a session, one for each scope so that
// none displaces another. A client that sends X-Device-Id gets none.
func (s *Server) Remember(c *fiber.Ctx, client device.Client, tokens *session.Tokens) {
	if !client.UsesCookie() {
		return
	}
	s.setDeviceCookie(c, client)
	// The cookie outlives the session, so that its end can be explained.
	s.SetCookie(c, string(tokens.Scope), tokens.Access+"~"+tokens.Refresh, tokens.Lifetime+7*24*time.Hour)
}

// Forget drops a scope's session cookie.
func (s *Server) Forget(c *fiber.Ctx, scope store.Scope) { s.SetCookie(c, string(scope), "", 0) }

// RememberLanguage makes a browser's pages follow a language.
func (s *Server) RememberLanguage(c *fiber.Ctx, lang i18n.Lang) {
	s.SetCookie(c, languageCookie, string(lang), longestCookie)
}

// SessionCookie returns the tokens in a scope's cookie, which are empty if there is none.
func (s *Server) SessionCookie(c *fiber.Ctx, scope store.Scope) (access, refresh string) {
	access, refresh, _ = strings.Cut(s.Cookie(c, string(scope)), "~")
	return access, refresh
}

// Cookie returns what [Server.SetCookie] set.
func (s *Server) Cookie(c *fiber.Ctx, name string) string { return c.Cookies(s.cookieName(name)) }

// SetCookie sets a cookie that scripts cannot read. A lifetime of zero removes it.
func (s *Server) SetCookie(c *fiber.Ctx, name, value string, lifetime time.Duration) {
	cookie := &fiber.Cookie{
		Name: s.cookieName(name), Value: value, Path: "/", MaxAge: int(lifetime.Seconds()),
		HTTPOnly: true, Secure: s.Config.HTTPS(),
		// Strict would withhold it from a link opened in Telegram.
		SameSite: fiber.CookieSameSiteLaxMode,
	}
	if lifetime == 0 {
		cookie.Expires = time.Unix(1, 0)
	}
	c.Cookie(cookie)
}

func (s *Server) setDeviceCookie(c *fiber.Ctx, client device.Client) {
	s.SetCookie(c, deviceCookie, s.Devices.Cookie(client), longestCookie)
}

// cookieName adds, over HTTPS, the prefix that stops a sibling domain from
// planting a cookie of the same name.
func (s *Server) cookieName(name string) string {
	if s.Config.HTTPS() {
		return "__Host-dx_" + name
	}
	return "dx_" + name
}
