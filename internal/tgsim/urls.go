package tgsim

import (
	"net/netip"
	"net/url"
	"strings"
)

// isLoopback accepts only a literal address, so no name is ever looked up.
func isLoopback(u *url.URL) bool {
	addr, err := netip.ParseAddr(u.Hostname())
	return err == nil && addr.IsLoopback() && u.Scheme == "http"
}

// isButtonURL reports whether a URL button may lead to raw.
func (s *Sim) isButtonURL(raw string) bool {
	u, err := url.Parse(raw)
	switch {
	case err != nil:
		return false
	case isLoopback(u):
		return s.opts.AllowLoopbackURLs
	case u.Scheme == "tg":
		return true
	default:
		return (u.Scheme == "http" || u.Scheme == "https") && strings.Contains(u.Hostname(), ".")
	}
}

// isSecureURL reports whether raw may be a Mini App or a webhook.
func (s *Sim) isSecureURL(raw string) bool {
	u, err := url.Parse(raw)
	return err == nil && s.isButtonURL(raw) && (u.Scheme == "https" || isLoopback(u))
}
