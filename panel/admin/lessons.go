package admin

import (
	"slices"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

type titled struct {
	Title string `json:"title"`
}

func (h *Handler) routeLessons() {
	h.api(fiber.MethodPost, "/courses/:id/modules", h.addModule)
	h.api(fiber.MethodPut, "/modules/:id", action(func(c *fiber.Ctx, body titled) error {
		return h.Authoring.RenameModule(c.UserContext(), pathID(c), body.Title, origin(c))
	}))
	h.api(fiber.MethodPost, "/modules/:id/move", action(func(c *fiber.Ctx, body move) error {
		return h.Authoring.MoveModule(c.UserContext(), pathID(c), body.Direction)
	}))
	h.api(fiber.MethodDelete, "/modules/:id", func(c *fiber.Ctx) error {
		return done(c, h.Authoring.RemoveModule(c.UserContext(), pathID(c), origin(c)))
	})

	h.page("/lessons/:id", h.lessonPage)
	h.api(fiber.MethodPost, "/modules/:id/lessons", h.addLesson)
	h.api(fiber.MethodPut, "/lessons/:id", action(func(c *fiber.Ctx, form authoring.LessonForm) error {
		return h.Authoring.EditLesson(c.UserContext(), pathID(c), form, origin(c))
	}))
	h.api(fiber.MethodPost, "/lessons/:id/move", action(func(c *fiber.Ctx, body move) error {
		return h.Authoring.MoveLesson(c.UserContext(), pathID(c), body.Direction)
	}))
	h.api(fiber.MethodDelete, "/lessons/:id", func(c *fiber.Ctx) error {
		return done(c, h.Authoring.RemoveLesson(c.UserContext(), pathID(c), origin(c)))
	})
}

func (h *Handler) addModule(c *fiber.Ctx) error {
	body, err := web.Bind[titled](c)
	if err != nil {
		return err
	}
	module, err := h.Authoring.AddModule(c.UserContext(), pathID(c), body.Title, origin(c))
	if err != nil {
		return err
	}
	return c.Status(fiber.StatusCreated).JSON(fiber.Map{"id": module.ID})
}

func (h *Handler) addLesson(c *fiber.Ctx) error {
	form, err := web.Bind[authoring.LessonForm](c)
	if err != nil {
		return err
	}
	lesson, err := h.Authoring.AddLesson(c.UserContext(), pathID(c), form, origin(c))
	if err != nil {
		return err
	}
	return created(c, "lessons", lesson.ID)
}

func (h *Handler) lessonPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	lesson, err := h.Store.Lesson(ctx, pathID(c))
	if err != nil {
		return err
	}
	course, err := h.Store.Course(ctx, lesson.CourseID)
	if err != nil {
		return err
	}
	lines, err := h.Store.LessonLines(ctx, course.ID)
	if err != nil {
		return err
	}
	modules, err := h.Store.Modules(ctx, course.ID)
	if err != nil {
		return err
	}
	work, err := h.videoWork(ctx, course.ID)
	if err != nil {
		return err
	}
	attachments, err := h.Store.Attachments(ctx, lesson.ID)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(lines, func(l store.LessonLine) bool { return l.ID == lesson.ID })
	if at < 0 {
		return store.ErrNotFound
	}
	return h.Web.Page(c, "admin/lesson", fiber.Map{
		"Lesson": lesson, "Line": lines[at], "Course": course, "Modules": modules, "Work": work[lesson.ID], "Attachments": attachments,
	})
}
