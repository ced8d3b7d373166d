package admin

import (
	"errors"
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) routeEntrance() {
	h.Web.Router.Get("/admin/enter", h.enterPage)
	h.Web.Router.Post(apiPath+"/enter", h.openLink)
	h.Web.Router.Post(apiPath+"/enter/verify", h.enter)
	h.api(fiber.MethodPost, "/leave", h.leave)
}

// showTheWayIn sends a browser without a staff session to the bot, and not to the
// learners' login page, which would get it no further.
func (h *Handler) showTheWayIn(c *fiber.Ctx) error {
	err := c.Next()
	refusal, refused := fault.As(err)
	switch {
	case !refused || !strings.Contains(c.Get(fiber.HeaderAccept), fiber.MIMETextHTML):
		return err
	case refusal.Kind == fault.Unauthenticated:
		return h.renderEntrance(c.Status(fiber.StatusUnauthorized), "")
	case errors.Is(refusal, session.ErrWrongScope):
		return h.renderEntrance(c.Status(fiber.StatusForbidden), "")
	default:
		return err
	}
}

// enterPage never spends the link, since previews fetch it.
func (h *Handler) enterPage(c *fiber.Ctx) error {
	if _, err := h.Web.Authenticate(c, store.ScopeStaff); err == nil {
		return c.Redirect("/admin", fiber.StatusSeeOther)
	}
	return h.renderEntrance(c, web.Query(c, "token"))
}

func (h *Handler) renderEntrance(c *fiber.Ctx, token string) error {
	botURL, err := h.Outbox.BotLink(c.UserContext(), "admin")
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/enter", fiber.Map{"Token": token, "BotURL": botURL})
}

func (h *Handler) openLink(c *fiber.Ctx) error {
	body, err := web.Bind[struct{ Token string }](c)
	if err != nil {
		return err
	}
	client, err := h.Web.Welcome(c, device.Hints{})
	if err != nil {
		return err
	}
	prompt, err := h.Auth.OpenStaffLink(c.UserContext(), body.Token, client)
	if err != nil {
		return err
	}
	return c.JSON(prompt)
}

func (h *Handler) enter(c *fiber.Ctx) error {
	answer, err := web.Bind[account.Answer](c)
	if err != nil {
		return err
	}
	client, err := h.Web.Client(c)
	if err != nil {
		return err
	}
	tokens, err := h.Auth.EnterAsStaff(c.UserContext(), answer.RequestID, answer.Code, client)
	if err != nil {
		return err
	}
	h.Web.Remember(c, client, tokens)
	reply := fiber.Map{"scope": tokens.Scope, "next": "/admin"}
	if !client.UsesCookie() {
		reply["token"], reply["refreshToken"] = tokens.Access, tokens.Refresh
	}
	return c.JSON(reply)
}

func (h *Handler) leave(c *fiber.Ctx) error {
	if err := h.Auth.LeaveAsStaff(c.UserContext(), web.Actor(c)); err != nil {
		return err
	}
	h.Web.Forget(c, store.ScopeStaff)
	return c.JSON(fiber.Map{"next": "/admin/enter"})
}
