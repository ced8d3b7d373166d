package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) auditPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	search := store.AuditSearch{UserID: web.Query(c, "learner"), Staff: c.QueryBool("staff")}
	page, err := h.Store.AuditLog(ctx, search, pageNumber(c))
	if err != nil {
		return err
	}
	accounts, err := accountsOf(ctx, h.Store, page.Rows, func(e store.AuditEntry) string { return e.UserID })
	if err != nil {
		return err
	}
	actors, err := h.actors(ctx)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/audit", fiber.Map{
		"Entries": page.Rows, "Pager": pagerFor(c, page), "Search": search, "Accounts": accounts, "Actors": actors,
		"Words": wording{web.Lang(c)},
	})
}
