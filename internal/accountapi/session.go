package accountapi

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

type sessionView struct {
	ID        string      `json:"id"`
	Scope     store.Scope `json:"scope"`
	DeviceID  *string     `json:"deviceId"`
	CreatedAt time.Time   `json:"createdAt"`
	ExpiresAt time.Time   `json:"expiresAt"`
}

func (h *Handler) session(c *fiber.Ctx) error {
	actor := web.Actor(c)
	s := actor.Session
	return c.JSON(struct {
		Session           sessionView `json:"session"`
		Scope             store.Scope `json:"scope"`
		User              userView    `json:"user"`
		HasFreeTierAccess bool        `json:"hasFreeTierAccess"`
	}{
		Session:           sessionView{ID: s.ID, Scope: s.Scope, DeviceID: orNull(s.DeviceID), CreatedAt: s.CreatedAt, ExpiresAt: s.ExpiresAt},
		Scope:             s.Scope,
		User:              viewUser(actor.User, actor.Tier),
		HasFreeTierAccess: !actor.User.Flagged,
	})
}

func (h *Handler) refresh(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		RefreshToken string `json:"refreshToken"`
	}](c)
	if err != nil {
		return err
	}
	client, err := h.Web.Client(c)
	if err != nil {
		return err
	}
	token, fromCookie := body.RefreshToken, body.RefreshToken == ""
	for _, scope := range []store.Scope{store.ScopePanel, store.ScopeShop} {
		if token == "" {
			_, token = h.Web.SessionCookie(c, scope)
		}
	}
	if token == "" {
		return session.ErrMissing
	}
	actor, tokens, err := h.Web.Sessions.Refresh(c.UserContext(), token, client)
	if err != nil {
		return err
	}
	result := &auth.Result{User: actor.User, Tier: actor.Tier, Tokens: tokens, Scope: tokens.Scope, Client: client}
	if fromCookie {
		// What came in a cookie that scripts cannot read goes back only in one.
		h.Web.Remember(c, client, tokens)
		result.Tokens = nil
	}
	return h.signedIn(c, result, nil)
}

// signOut succeeds even if the session has ended already: the caller has what they asked for.
func (h *Handler) signOut(c *fiber.Ctx) error {
	client, err := h.Web.Client(c)
	if err != nil {
		return err
	}
	tokens := []string{web.Bearer(c)}
	if tokens[0] == "" {
		for _, scope := range []store.Scope{store.ScopePanel, store.ScopeShop, store.ScopeStaff} {
			token, _ := h.Web.SessionCookie(c, scope)
			tokens = append(tokens, token)
			h.Web.Forget(c, scope)
		}
	}
	for _, token := range tokens {
		err := h.Web.Sessions.SignOut(c.UserContext(), token, client)
		if _, refused := fault.As(err); err != nil && !refused {
			return err
		}
	}
	return c.SendStatus(fiber.StatusNoContent)
}
