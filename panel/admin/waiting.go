package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/web"
)

// contactGrant names access under a phone or an e-mail.
type contactGrant struct {
	offered
	Contact string `json:"contact"`
}

func (h *Handler) waitingPage(c *fiber.Ctx) error {
	query := web.Query(c, "q")
	contact, _, err := account.ParseLogin("q", query)
	if err != nil {
		contact = query // and so finds nothing
	}
	page, err := h.Store.WaitingList(c.UserContext(), contact, pageNumber(c))
	if err != nil {
		return err
	}
	offers, err := h.offers(c.UserContext())
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/waiting", fiber.Map{"Grants": page.Rows, "Pager": pagerFor(c, page), "Query": query, "Offers": offers})
}

func (h *Handler) grantToContact(c *fiber.Ctx) error {
	body, err := web.Bind[contactGrant](c)
	if err != nil {
		return err
	}
	contact, _, err := account.ParseLogin("contact", body.Contact)
	if err != nil {
		return err
	}
	change, err := h.Staff.Grant(c.UserContext(), contact, text.Clean(body.Offer), 0, origin(c))
	if err != nil || change.User == nil {
		return done(c, err)
	}
	return created(c, "learners", change.User.ID)
}

func (h *Handler) cancelWaiting(c *fiber.Ctx, body contactGrant) error {
	return failure(h.Staff.Revoke(c.UserContext(), text.Clean(body.Contact), text.Clean(body.Offer), origin(c)))
}
