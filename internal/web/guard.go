package web

import (
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// scopes is the order in which a browser's cookies are tried.
var scopes = []store.Scope{store.ScopePanel, store.ScopeShop, store.ScopeStaff}

// Learner admits the panel and the shop: both can buy and manage the account.
func (s *Server) Learner() fiber.Handler { return s.Require(store.ScopePanel, store.ScopeShop) }

// Panel admits only a session on a registered device.
func (s *Server) Panel() fiber.Handler { return s.Require(store.ScopePanel) }

// Staff admits only the back office's session.
func (s *Server) Staff() fiber.Handler { return s.Require(store.ScopeStaff) }

// Require admits a live session of one of the scopes. API calls count towards
// the learner's rate; pages and staff do not.
func (s *Server) Require(allowed ...store.Scope) fiber.Handler {
	return func(c *fiber.Ctx) error {
		actor, err := s.Authenticate(c, allowed...)
		if err != nil {
			return err
		}
		if actor.Session.Scope != store.ScopeStaff && strings.HasPrefix(c.Path(), "/api/") {
			if err := s.throttle(c, actor); err != nil {
				return err
			}
		}
		return c.Next()
	}
}

// Optional lets anyone through, and makes a live learner's session known to [Actor].
func (s *Server) Optional() fiber.Handler {
	return func(c *fiber.Ctx) error {
		_, err := s.Authenticate(c, store.ScopePanel, store.ScopeShop)
		if _, refused := fault.As(err); err != nil && !refused {
			return err
		}
		return c.Next()
	}
}

// Authenticate is Require for a handler that decides by itself.
func (s *Server) Authenticate(c *fiber.Ctx, allowed ...store.Scope) (*session.Actor, error) {
	client, err := s.Client(c)
	if err != nil {
		return nil, err
	}
	access, refresh := s.tokens(c, allowed)
	if access == "" {
		return nil, session.ErrMissing
	}
	actor, err := s.Sessions.Authenticate(c.UserContext(), access, client)
	if session.IsStale(err) && refresh != "" {
		// A browser cannot read its cookie, so it is refreshed on its behalf.
		var tokens *session.Tokens
		if actor, tokens, err = s.Sessions.Refresh(c.UserContext(), refresh, client); err == nil {
			s.Remember(c, client, tokens)
		}
	}
	if err != nil {
		return nil, err
	}
	if !slices.Contains(allowed, actor.Session.Scope) {
		if slices.Equal(allowed, []store.Scope{store.ScopeStaff}) {
			return nil, session.ErrWrongScope.Saying(i18n.M("error.staff_only"))
		}
		return nil, session.ErrWrongScope
	}
	state(c).actor = actor
	return actor, nil
}

// Bearer returns the token in a request's headers, or "".
func Bearer(c *fiber.Ctx) string {
	scheme, token, _ := strings.Cut(c.Get(fiber.HeaderAuthorization), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		token = c.Get("X-Session-Token")
	}
	return strings.TrimSpace(token)
}

// tokens prefers a header, then a cookie of an allowed scope, and then any
// other, so that its holder is told "wrong scope" and not "sign in".
func (s *Server) tokens(c *fiber.Ctx, allowed []store.Scope) (access, refresh string) {
	if bearer := Bearer(c); bearer != "" {
		return bearer, ""
	}
	for _, scope := range slices.Concat(allowed, scopes) {
		if access, refresh = s.SessionCookie(c, scope); access != "" {
			break
		}
	}
	return access, refresh
}

func (s *Server) throttle(c *fiber.Ctx, actor *session.Actor) error {
	refusal := s.APIRate.Take(actor.User.ID)
	if refusal == nil {
		return nil
	}
	if err := s.Throttled.Fire(c.UserContext(), actor); err != nil {
		return err
	}
	return refusal
}
