package miniapp

import (
	"net/url"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/click"
	"github.com/darsxona/darsxona/internal/payme"
	"github.com/darsxona/darsxona/internal/web"
)

// Both providers want HTTP 200 whatever happened, with the verdict in the body.

func (h *Handler) paymeCall(c *fiber.Ctx) error {
	return c.JSON(h.Payme.Serve(c.UserContext(), payme.Call{
		Posted: c.Method() == fiber.MethodPost, Authorization: c.Get(fiber.HeaderAuthorization), Body: web.Body(c),
	}))
}

func (h *Handler) clickCall(action click.Action) fiber.Handler {
	return func(c *fiber.Ctx) error {
		form, _ := url.ParseQuery(string(web.Body(c))) // what cannot be read is refused as missing
		return c.JSON(h.Click.Serve(c.UserContext(), action, form))
	}
}
