package admin

import (
	"cmp"
	"slices"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// periods are the numbers of days that the dashboard can span.
var periods = []int{7, 30, 90}

func (h *Handler) dashboardPage(c *fiber.Ctx) error {
	ctx, days := c.UserContext(), c.QueryInt("days")
	if !slices.Contains(periods, days) {
		days = 30
	}
	figures, err := h.Insight.Dashboard(ctx, days)
	if err != nil {
		return err
	}
	toReview, err := h.Store.PaymentsToReview(ctx)
	if err != nil {
		return err
	}
	courses, err := h.Store.Courses(ctx, store.Published, store.Archived)
	if err != nil {
		return err
	}
	courseID := web.Query(c, "course")
	if len(courses) > 0 {
		courseID = cmp.Or(courseID, courses[0].ID)
	}
	dropOff, err := h.Insight.DropOff(ctx, courseID)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/dashboard", fiber.Map{
		"Figures": figures, "Days": days, "Periods": periods, "ToReview": len(toReview), "Courses": courses, "CourseID": courseID, "DropOff": dropOff,
	})
}
