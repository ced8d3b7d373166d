package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// move is the body of a route that reorders a list.
type move struct {
	Direction authoring.Direction `json:"direction"`
}

func (h *Handler) routeCourses() {
	h.page("/courses", h.coursesPage)
	h.page("/courses/new", h.newCoursePage)
	h.page("/courses/:id", h.coursePage)

	h.api(fiber.MethodPost, "/courses", h.createCourse)
	h.api(fiber.MethodPut, "/courses/:id", action(func(c *fiber.Ctx, form authoring.CourseForm) error {
		return h.Authoring.EditCourse(c.UserContext(), pathID(c), form, origin(c))
	}))
	h.api(fiber.MethodPut, "/courses/:id/status", action(func(c *fiber.Ctx, body struct{ Status store.Status }) error {
		return h.Authoring.SetCourseStatus(c.UserContext(), pathID(c), body.Status, origin(c))
	}))
	h.api(fiber.MethodPost, "/courses/:id/move", action(func(c *fiber.Ctx, body move) error {
		return h.Authoring.MoveCourse(c.UserContext(), pathID(c), body.Direction)
	}))

	h.Web.Stream(apiPath + "/covers/")
	h.api(fiber.MethodPut, "/covers/:id", h.setCover)
	h.api(fiber.MethodDelete, "/covers/:id", func(c *fiber.Ctx) error {
		return done(c, h.Authoring.RemoveCover(c.UserContext(), pathID(c), origin(c)))
	})
}

func (h *Handler) coursesPage(c *fiber.Ctx) error {
	courses, err := h.Store.Courses(c.UserContext())
	if err != nil {
		return err
	}
	sizes, err := h.Store.CourseSizes(c.UserContext())
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/courses", fiber.Map{"Courses": courses, "Sizes": sizes, "Covers": catalog.CoversPath})
}

func (h *Handler) newCoursePage(c *fiber.Ctx) error {
	return h.Web.Page(c, "admin/course_new", fiber.Map{"Course": &store.Course{}, "Som": 0})
}

func (h *Handler) coursePage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	course, err := h.Store.Course(ctx, pathID(c))
	if err != nil {
		return err
	}
	chapters, err := h.Authoring.Outline(ctx, course.ID)
	if err != nil {
		return err
	}
	sizes, err := h.Store.CourseSizes(ctx)
	if err != nil {
		return err
	}
	work, err := h.videoWork(ctx, course.ID)
	if err != nil {
		return err
	}
	unmarked, err := h.Store.UnmarkedLessonIDs(ctx, course.ID)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/course", fiber.Map{
		"Course": course, "Som": som(course.Price), "Cover": catalog.CoverURL(course), "Chapters": chapters, "Size": sizes[course.ID],
		"MaxCover": authoring.MaxCoverBytes, "Work": work, "Unmarked": len(unmarked),
	})
}

func (h *Handler) createCourse(c *fiber.Ctx) error {
	form, err := web.Bind[authoring.CourseForm](c)
	if err != nil {
		return err
	}
	course, err := h.Authoring.CreateCourse(c.UserContext(), form, origin(c))
	if err != nil {
		return err
	}
	return created(c, "courses", course.ID)
}

func (h *Handler) setCover(c *fiber.Ctx) error {
	if err := web.LimitBody(c, authoring.MaxCoverBytes); err != nil {
		return err
	}
	return done(c, h.Authoring.SetCover(c.UserContext(), pathID(c), c.Request().Body(), origin(c)))
}

// som is a price as its form shows it.
func som(price store.Price) int64 { return price.Tiyin / 100 }
