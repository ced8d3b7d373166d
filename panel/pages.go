package panel

import (
	"cmp"
	"slices"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/learning"
	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) coursesPage(c *fiber.Ctx) error {
	courses, err := h.Learning.Courses(c.UserContext(), web.Actor(c).User)
	if err != nil {
		return err
	}
	page := struct {
		Courses []*learning.Course
		// Latest is the course to go on with, if one is under way.
		Latest *learning.Course
		Warned bool
	}{Courses: courses}
	if page.Warned, err = h.Fraud.UntoldWarning(c.UserContext(), web.Actor(c).User); err != nil {
		return err
	}
	if at := slices.IndexFunc(courses, func(c *learning.Course) bool { return c.WatchedAt != nil && !c.Finished() }); at >= 0 {
		page.Latest = courses[at]
	}
	return h.Web.Page(c, "learn/courses", page)
}

// coursePage opens the lesson that the address names, or else the one to go on with.
func (h *Handler) coursePage(c *fiber.Ctx) error {
	ctx, user := c.UserContext(), web.Actor(c).User
	course, err := h.Learning.Course(ctx, user, web.Param(c, "id"))
	if err != nil {
		return err
	}
	if c.Query("reply") != "" {
		lessonID, err := h.Learning.LastAnswered(ctx, user, course.ID)
		if err != nil {
			return err
		}
		return c.Redirect("/learn/"+course.ID+"?lesson="+lessonID+"#comments", fiber.StatusSeeOther)
	}
	return h.Web.Page(c, "learn/course", struct {
		Course *learning.Course `json:"course"`
		Lesson *learning.Lesson `json:"lesson"`
	}{course, cmp.Or(course.Lesson(web.Query(c, "lesson")), course.Resume)})
}

func (h *Handler) favouritesPage(c *fiber.Ctx) error {
	courses, err := h.Learning.Courses(c.UserContext(), web.Actor(c).User)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "learn/favourites", slices.DeleteFunc(courses, func(c *learning.Course) bool { return len(c.Favourites()) == 0 }))
}

func (h *Handler) dashboardPage(c *fiber.Ctx) error {
	dashboard, err := h.Learning.Dashboard(c.UserContext(), web.Actor(c).User)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "learn/dashboard", dashboard)
}
