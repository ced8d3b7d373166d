package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) routeComments() {
	h.page("/comments", h.commentsPage)
	h.api(fiber.MethodPut, "/comments/:id/hidden", action(func(c *fiber.Ctx, body struct{ Hidden bool }) error {
		return h.Learning.SetHidden(c.UserContext(), origin(c), pathID(c), body.Hidden)
	}))
	h.api(fiber.MethodPost, "/comments/:id/replies", action(func(c *fiber.Ctx, body struct{ Text string }) error {
		_, err := h.Learning.Reply(c.UserContext(), web.Actor(c), pathID(c), body.Text)
		return err
	}))
}

func (h *Handler) commentsPage(c *fiber.Ctx) error {
	filter := web.Query(c, "show")
	page, err := h.Store.CommentList(c.UserContext(), store.CommentFilter(filter), pageNumber(c))
	if err != nil {
		return err
	}
	authors, err := accountsOf(c.UserContext(), h.Store, page.Rows, func(comment store.PlacedComment) string { return comment.UserID })
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/comments", fiber.Map{"Comments": page.Rows, "Pager": pagerFor(c, page), "Filter": filter, "Authors": authors})
}
