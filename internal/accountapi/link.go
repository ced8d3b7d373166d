package accountapi

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) newLinkCode(c *fiber.Ctx) error {
	link, err := h.Accounts.NewLinkCode(c.UserContext(), web.Actor(c))
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{
		"code": link.Code, "expiresAt": link.ExpiresAt, "expiresInMinutes": i18n.Minutes(h.Web.Config.LinkCodeTTL), "botUrl": link.BotURL,
	})
}

// link joins the Telegram user in initData to the account of a code, or of a login and password.
func (h *Handler) link(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		InitData string `json:"initData"`
		Code     string `json:"code"`
		Login    string `json:"login"`
		Password string `json:"password"`
	}](h, c)
	if err != nil {
		return err
	}
	tg, err := h.Auth.VerifyInitData(c.UserContext(), body.InitData, client)
	if err != nil {
		return err
	}
	if body.Login == "" {
		user, err := h.Accounts.LinkByCode(c.UserContext(), tg, body.Code, client.Origin())
		return h.changed(c, user, err)
	}
	user, err := h.Auth.CheckPassword(c.UserContext(), body.Login, body.Password, client)
	if err == nil && body.Restore && user.CanBeRestored() {
		user, err = h.Accounts.Restore(c.UserContext(), user, client.Origin())
	}
	if err == nil {
		user, err = h.Accounts.Link(c.UserContext(), user.ID, tg, client.Origin().Because("password"))
	}
	return h.changed(c, user, err)
}

func (h *Handler) unlink(c *fiber.Ctx) error {
	return noContent(c, h.Accounts.Unlink(c.UserContext(), web.Actor(c)))
}
