package miniapp

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) showChat(c *fiber.Ctx) error {
	chat, err := h.Assistant.Chat(c.UserContext(), web.Actor(c))
	if err != nil {
		return err
	}
	return c.JSON(chat)
}

func (h *Handler) ask(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		Message string `json:"message"`
	}](c)
	if err != nil {
		return err
	}
	answer, err := h.Assistant.Ask(c.UserContext(), web.Actor(c), body.Message)
	if err != nil {
		return err
	}
	return c.JSON(answer)
}
