package panel

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) comments(c *fiber.Ctx) error {
	page, err := h.Learning.Comments(c.UserContext(), web.Actor(c).User, web.Param(c, "id"), web.Query(c, "cursor"))
	return answer(c, page, err)
}

func (h *Handler) postComment(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		Text     string `json:"text"`
		ParentID string `json:"parentId"`
	}](c)
	if err != nil {
		return err
	}
	comment, err := h.Learning.Post(c.UserContext(), web.Actor(c).User, web.Param(c, "id"), body.ParentID, body.Text)
	return answer(c.Status(fiber.StatusCreated), comment, err)
}

func (h *Handler) retractComment(c *fiber.Ctx) error {
	return done(c, h.Learning.Retract(c.UserContext(), web.Actor(c).User, web.Param(c, "id")))
}

// likeComment gives a like on PUT and takes it back on DELETE.
func (h *Handler) likeComment(c *fiber.Ctx) error {
	return done(c, h.Learning.LikeComment(c.UserContext(), web.Actor(c).User, web.Param(c, "id"), c.Method() == fiber.MethodPut))
}
