package web

import (
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
)

var errCrossOrigin = fault.New(fault.Forbidden, "CROSS_ORIGIN")

const basePolicy = "default-src 'self'; img-src 'self' blob: data:; media-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'"

func (s *Server) setSecurityHeaders(c *fiber.Ctx) {
	c.Set(fiber.HeaderXContentTypeOptions, "nosniff")
	c.Set(fiber.HeaderCacheControl, "no-store")
	// Whatever is not one of our pages, such as an upload, runs nothing.
	c.Set(fiber.HeaderContentSecurityPolicy, "default-src 'none'; frame-ancestors 'none'; sandbox")
	if s.Config.HTTPS() {
		c.Set(fiber.HeaderStrictTransportSecurity, "max-age=31536000")
	}
}

// setPagePolicy sets a page's content security policy. Extra directives must be
// ones that the base policy lacks; frame-ancestors among them allows framing.
func setPagePolicy(c *fiber.Ctx, extra []string) {
	policy := strings.Join(append([]string{basePolicy}, extra...), "; ")
	if !strings.Contains(policy, "frame-ancestors") {
		policy += "; frame-ancestors 'none'"
		c.Set(fiber.HeaderXFrameOptions, "DENY")
	}
	c.Set(fiber.HeaderContentSecurityPolicy, policy)
	// Links carry tokens in their query, which must not travel on.
	c.Set(fiber.HeaderReferrerPolicy, "strict-origin")
}

// refuseCrossOrigin is the protection against cross-site request forgery.
// Browsers say where a request comes from, and a page cannot alter that; other
// clients say nothing, and have no cookies to abuse.
func (s *Server) refuseCrossOrigin(c *fiber.Ctx) error {
	if fiber.IsMethodSafe(c.Method()) {
		return nil
	}
	switch c.Get("Sec-Fetch-Site") {
	case "same-origin", "none":
		return nil
	case "":
		origin := c.Get(fiber.HeaderOrigin)
		_, host, _ := strings.Cut(origin, "://")
		if origin == "" || origin == string(s.Config.PublicURL) || host == string(c.Request().Host()) {
			return nil
		}
	}
	return errCrossOrigin
}

// LocalPath returns next if it is a path on this site, and otherwise fallback.
// It keeps a crafted link from sending a learner elsewhere after signing in.
func LocalPath(next, fallback string) string {
	unsafe := func(r rune) bool { return r <= ' ' || r == '\\' || r == 0x7f }
	if !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.ContainsFunc(next, unsafe) {
		return fallback
	}
	return next
}
