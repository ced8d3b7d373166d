package accountapi

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) listDevices(c *fiber.Ctx) error {
	actor := web.Actor(c)
	list, err := h.Web.Devices.List(c.UserContext(), actor.User, actor.Tier, actor.Client.Key)
	if err != nil {
		return err
	}
	return c.JSON(list)
}

func (h *Handler) removeDevice(c *fiber.Ctx) error {
	actor := web.Actor(c)
	if _, err := h.Web.Devices.Remove(c.UserContext(), actor.User.ID, web.Param(c, "id"), store.RemovedByLearner, actor.Origin()); err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}
