package accountapi

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) forgotPassword(c *fiber.Ctx) error {
	body, err := web.Bind[phoneBody](c)
	if err != nil {
		return err
	}
	client, err := h.Web.Client(c)
	if err != nil {
		return err
	}
	prompt, err := h.Auth.Forgot(c.UserContext(), body.Phone, client)
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"requestId": prompt.RequestID, "botUrl": prompt.BotURL, "message": web.Lang(c).T("account.reset.sent")})
}

func (h *Handler) resetPassword(c *fiber.Ctx) error {
	body, err := web.Bind[account.Answer](c)
	if err != nil {
		return err
	}
	client, err := h.Web.Client(c)
	if err != nil {
		return err
	}
	if err := h.Auth.Reset(c.UserContext(), body.RequestID, body.Code, body.Password, client); err != nil {
		return err
	}
	return c.JSON(fiber.Map{"message": web.Lang(c).T("account.reset.done")})
}
