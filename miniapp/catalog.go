package miniapp

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) listCourses(c *fiber.Ctx) error {
	courses, err := h.Catalog.Courses(c.UserContext())
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"courses": courses})
}

func (h *Handler) showCourse(c *fiber.Ctx) error {
	course, err := h.Catalog.Course(c.UserContext(), web.Param(c, "id"))
	if err != nil {
		return err
	}
	return c.JSON(course)
}

func (h *Handler) listPlans(c *fiber.Ctx) error {
	plans, err := h.Catalog.Plans(c.UserContext())
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"plans": plans})
}

func (h *Handler) showTerms(c *fiber.Ctx) error {
	terms, err := h.Billing.Terms(c.UserContext(), web.Lang(c))
	if err != nil {
		return err
	}
	return c.JSON(terms)
}
