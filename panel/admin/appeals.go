package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/store"
)

// ruling is an admin's answer to an appeal.
type ruling struct {
	Ruling store.Ruling `json:"ruling"`
	Answer string       `json:"answer"`
}

func (h *Handler) routeAppeals() {
	h.page("/appeals", h.appealsPage)
	h.api(fiber.MethodPost, "/appeals/:id/ruling", action(func(c *fiber.Ctx, body ruling) error {
		return h.Staff.AnswerAppeal(c.UserContext(), pathSerial(c), body.Ruling, body.Answer, origin(c))
	}))
}

func (h *Handler) appealsPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	page, err := casePage(c, h.Store.Appeals)
	if err != nil {
		return err
	}
	accounts, err := accountsOf(ctx, h.Store, page.Rows, func(a store.Appeal) string { return a.UserID })
	if err != nil {
		return err
	}
	learners := map[string]*learner{}
	for id, user := range accounts {
		learners[id] = new(h.learner(user))
	}
	actors, err := h.actors(ctx)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/appeals", fiber.Map{
		"Appeals": page.Rows, "Pager": pagerFor(c, page), "All": c.QueryBool("all"), "Learners": learners, "Actors": actors,
	})
}
