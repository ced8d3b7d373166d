package miniapp

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/checkin"
	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) showDiary(c *fiber.Ctx) error {
	diary, err := h.Checkins.Diary(c.UserContext(), web.Actor(c).User.ID, web.Query(c, "month"))
	if err != nil {
		return err
	}
	return c.JSON(diary)
}

func (h *Handler) checkIn(c *fiber.Ctx) error {
	entry, err := web.Bind[checkin.Entry](c)
	if err != nil {
		return err
	}
	diary, err := h.Checkins.CheckIn(c.UserContext(), web.Actor(c).User.ID, entry)
	if err != nil {
		return err
	}
	return c.JSON(diary)
}

func (h *Handler) setReminder(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		Enabled bool `json:"enabled"`
	}](c)
	if err != nil {
		return err
	}
	if err := h.Checkins.SetReminder(c.UserContext(), web.Actor(c).User, body.Enabled); err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}
