package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) routePlans() {
	h.page("/plans", h.plansPage)
	h.page("/plans/new", func(c *fiber.Ctx) error {
		return h.renderPlan(c, &store.Plan{Tier: tier.Pro, Days: 30, AllCourses: true, Status: store.Draft})
	})
	h.page("/plans/:id", h.planPage)

	h.api(fiber.MethodPost, "/plans", h.createPlan)
	h.api(fiber.MethodPut, "/plans/:id", action(func(c *fiber.Ctx, form authoring.PlanForm) error {
		_, err := h.Authoring.SavePlan(c.UserContext(), pathID(c), form, origin(c))
		return err
	}))
	h.api(fiber.MethodPost, "/plans/:id/move", action(func(c *fiber.Ctx, body move) error {
		return h.Authoring.MovePlan(c.UserContext(), pathID(c), body.Direction)
	}))
}

func (h *Handler) plansPage(c *fiber.Ctx) error {
	plans, err := h.Store.Plans(c.UserContext())
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/plans", fiber.Map{"Plans": plans})
}

func (h *Handler) planPage(c *fiber.Ctx) error {
	plan, err := h.Store.Plan(c.UserContext(), pathID(c))
	if err != nil {
		return err
	}
	return h.renderPlan(c, plan)
}

func (h *Handler) renderPlan(c *fiber.Ctx, plan *store.Plan) error {
	courses, err := h.Store.Courses(c.UserContext())
	if err != nil {
		return err
	}
	ids, err := h.Store.PlanCourseIDs(c.UserContext(), plan.ID)
	if err != nil {
		return err
	}
	included := map[string]bool{}
	for _, id := range ids {
		included[id] = true
	}
	return h.Web.Page(c, "admin/plan", fiber.Map{"Plan": plan, "Som": som(plan.Price), "Courses": courses, "Included": included})
}

func (h *Handler) createPlan(c *fiber.Ctx) error {
	form, err := web.Bind[authoring.PlanForm](c)
	if err != nil {
		return err
	}
	plan, err := h.Authoring.SavePlan(c.UserContext(), "", form, origin(c))
	if err != nil {
		return err
	}
	return created(c, "plans", plan.ID)
}
