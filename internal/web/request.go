package web

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
)

// DeviceHeader carries the identity of a client that has no cookies.
const DeviceHeader = "X-Device-Id"

type requestKey struct{}

// request is what has been worked out about a request so far.
type request struct {
	server *Server
	actor  *session.Actor
}

func state(c *fiber.Ctx) *request {
	r, _ := c.Locals(requestKey{}).(*request)
	return r
}

// Actor returns who is signed in. It is nil only behind [Server.Optional].
func Actor(c *fiber.Ctx) *session.Actor { return state(c).actor }

// Param returns a part of the path, decoded and safe to look up.
func Param(c *fiber.Ctx, name string) string {
	value, err := url.PathUnescape(c.Params(name))
	if err != nil {
		return ""
	}
	return text.Clean(value)
}

// Query returns a query parameter, safe to look up.
func Query(c *fiber.Ctx, name string) string { return text.Clean(c.Query(name)) }

// Client identifies the browser or program behind a request.
func (s *Server) Client(c *fiber.Ctx) (device.Client, error) {
	client, err := s.Devices.Identify(c.Get(DeviceHeader), c.Cookies(s.cookieName(deviceCookie)))
	client.UserAgent, client.Address = c.Get(fiber.HeaderUserAgent), s.Address(c)
	return client, err
}

// Welcome identifies a client that is starting to sign in. A new browser gets
// its cookie now, so that it is the same device if it is refused and comes back.
func (s *Server) Welcome(c *fiber.Ctx, hints device.Hints) (device.Client, error) {
	known, err := s.Client(c)
	if err != nil {
		return known, err
	}
	known.Hints = hints
	client, err := s.Devices.Welcome(c.UserContext(), known)
	if err == nil && client.Key != known.Key {
		s.setDeviceCookie(c, client)
	}
	return client, err
}

// Address returns the client's address. X-Forwarded-For is read from the right,
// and only as far as it was written by trusted proxies.
func (s *Server) Address(c *fiber.Ctx) netip.Addr {
	peer, _ := netip.AddrFromSlice(c.Context().RemoteIP())
	address := peer.Unmap()
	for _, header := range slices.Backward(c.Request().Header.PeekAll(fiber.HeaderXForwardedFor)) {
		for _, hop := range slices.Backward(strings.Split(string(header), ",")) {
			earlier, ok := parseHop(strings.TrimSpace(hop))
			if !ok || !s.Config.TrustedProxies.Contains(address) {
				return address
			}
			address = earlier
		}
	}
	return address
}

func parseHop(hop string) (netip.Addr, bool) {
	if withPort, err := netip.ParseAddrPort(hop); err == nil {
		return withPort.Addr().Unmap().WithZone(""), true
	}
	address, err := netip.ParseAddr(hop)
	return address.Unmap().WithZone(""), err == nil
}

// Lang returns the caller's language. A page follows the learner's own choice
// before the browser's; an API call says in its header which it wants.
func Lang(c *fiber.Ctx) i18n.Lang {
	r := state(c)
	if r == nil {
		return i18n.Match(c.Get(fiber.HeaderAcceptLanguage), i18n.Uzbek)
	}
	page, fallback := isPage(c), r.server.Config.DefaultLanguage
	if page {
		for _, tag := range []string{c.Query("lang"), c.Cookies(r.server.cookieName(languageCookie))} {
			if chosen, ok := i18n.Parse(tag); ok {
				return chosen
			}
		}
	}
	if r.actor != nil {
		if fallback = r.actor.User.Language; page {
			return fallback
		}
	}
	return i18n.Match(c.Get(fiber.HeaderAcceptLanguage), fallback)
}

// isPage tells a browser that is opening a page from a script or a program.
func isPage(c *fiber.Ctx) bool {
	return c.Method() == fiber.MethodGet && strings.Contains(c.Get(fiber.HeaderAccept), fiber.MIMETextHTML)
}
