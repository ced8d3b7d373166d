package panel

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/learning"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) courses(c *fiber.Ctx) error {
	courses, err := h.Learning.Courses(c.UserContext(), web.Actor(c).User)
	return answer(c, fiber.Map{"courses": courses}, err)
}

func (h *Handler) course(c *fiber.Ctx) error {
	course, err := h.Learning.Course(c.UserContext(), web.Actor(c).User, web.Param(c, "id"))
	return answer(c, course, err)
}

func (h *Handler) dashboard(c *fiber.Ctx) error {
	dashboard, err := h.Learning.Dashboard(c.UserContext(), web.Actor(c).User)
	return answer(c, dashboard, err)
}

// materials brings the first page of comments along, since every call counts
// against the learner's limit for the minute.
func (h *Handler) materials(c *fiber.Ctx) error {
	ctx, user, lessonID := c.UserContext(), web.Actor(c).User, web.Param(c, "id")
	materials, err := h.Learning.Materials(ctx, user, lessonID)
	if err != nil {
		return err
	}
	discussion, err := h.Learning.Comments(ctx, user, lessonID, "")
	return answer(c, struct {
		*learning.Materials
		Discussion *learning.Discussion `json:"discussion"`
	}{materials, discussion}, err)
}

func (h *Handler) play(c *fiber.Ctx) error {
	playback, err := h.Learning.Play(c.UserContext(), web.Actor(c), web.Param(c, "id"))
	return answer(c, playback, err)
}

func (h *Handler) saveProgress(c *fiber.Ctx) error {
	report, err := web.Bind[learning.Report](c)
	if err != nil {
		return err
	}
	progress, err := h.Learning.Save(c.UserContext(), web.Actor(c).User, web.Param(c, "id"), report)
	return answer(c, progress, err)
}

// react gives a reaction on PUT and takes it back on DELETE.
func (h *Handler) react(kind store.ReactionKind) fiber.Handler {
	return func(c *fiber.Ctx) error {
		return done(c, h.Learning.React(c.UserContext(), web.Actor(c).User, web.Param(c, "id"), kind, c.Method() == fiber.MethodPut))
	}
}

func answer(c *fiber.Ctx, body any, err error) error {
	if err != nil {
		return err
	}
	return c.JSON(body)
}

func done(c *fiber.Ctx, err error) error {
	if err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}
