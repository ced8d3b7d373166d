package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) routeOrders() {
	h.page("/orders", h.ordersPage)
	h.page("/orders/:id", h.orderPage)
	h.api(fiber.MethodPost, "/payments/:id/decision", action(h.decide))
}

// payment is a payment with what an admin can do about it.
type payment struct {
	store.Payment
	Decisions []billing.Decision
}

func (h *Handler) withDecisions(rows []store.Payment, err error) ([]payment, error) {
	payments := make([]payment, len(rows))
	for i, row := range rows {
		payments[i] = payment{Payment: row, Decisions: h.Billing.Decisions(&row)}
	}
	return payments, err
}

func (h *Handler) ordersPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	search := store.OrderSearch{Reference: web.Query(c, "q"), UserID: web.Query(c, "learner"), Status: store.OrderStatus(web.Query(c, "status"))}
	page, err := h.Store.OrderList(ctx, search, pageNumber(c))
	if err != nil {
		return err
	}
	buyers, err := accountsOf(ctx, h.Store, page.Rows, func(o store.Order) string { return o.UserID })
	if err != nil {
		return err
	}
	toReview, err := h.withDecisions(h.Store.PaymentsToReview(ctx))
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/orders", fiber.Map{
		"Orders": page.Rows, "Pager": pagerFor(c, page), "Search": search, "Buyers": buyers, "ToReview": toReview, "Now": h.Clock.Now(),
	})
}

func (h *Handler) orderPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	order, err := h.Store.Order(ctx, pathID(c))
	if err != nil {
		return err
	}
	buyer, err := h.Store.User(ctx, order.UserID)
	if err != nil {
		return err
	}
	payments, err := h.withDecisions(h.Store.OrderPayments(ctx, order.ID))
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/order", fiber.Map{"Order": order, "Status": order.StatusAt(h.Clock.Now()), "Buyer": buyer, "Payments": payments})
}

func (h *Handler) decide(c *fiber.Ctx, body struct{ Decision billing.Decision }) error {
	if body.Decision == billing.DecideRefund || body.Decision == billing.DecideReturned {
		if err := h.Accounts.RequireStepUp(web.Actor(c)); err != nil {
			return err
		}
	}
	return h.Billing.Decide(c.UserContext(), pathID(c), body.Decision, origin(c))
}
