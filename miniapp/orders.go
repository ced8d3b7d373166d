package miniapp

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// quoteView is what an order costs and gives.
type quoteView struct {
	CourseID  *string `json:"courseId"`
	PlanID    *string `json:"planId"`
	Title     string  `json:"title"`
	Provider  string  `json:"provider"`
	Amount    int64   `json:"amount"`
	Discount  int64   `json:"discount"`
	Currency  string  `json:"currency"`
	Days      int     `json:"days"`
	Recurring bool    `json:"recurring"`
}

type orderView struct {
	ID     string            `json:"id"`
	Status store.OrderStatus `json:"status"`
	quoteView
	// PayURL is null unless this session may pay the order now.
	PayURL *string `json:"payUrl"`
}

func viewQuote(o *store.Order) quoteView {
	return quoteView{
		CourseID: o.Item.CourseID, PlanID: o.Item.PlanID, Title: o.Title, Provider: o.Provider,
		Amount: o.Amount, Discount: o.Discount, Currency: o.Currency, Days: o.Days, Recurring: o.Recurring,
	}
}

func (h *Handler) sendOrder(c *fiber.Ctx, order *store.Order, err error) error {
	if err != nil {
		return err
	}
	view := orderView{ID: order.ID, Status: order.StatusAt(h.Clock.Now()), quoteView: viewQuote(order)}
	if view.Status == store.OrderPending && billing.Allowed(web.Actor(c).Session.Scope, order.Provider) {
		view.PayURL = &order.PayURL
	}
	return c.JSON(view)
}

func (h *Handler) quote(c *fiber.Ctx) error {
	request, err := web.Bind[billing.Request](c)
	if err != nil {
		return err
	}
	order, err := h.Billing.Quote(c.UserContext(), web.Actor(c), request)
	if err != nil {
		return err
	}
	return c.JSON(viewQuote(order))
}

func (h *Handler) placeOrder(c *fiber.Ctx) error {
	request, err := web.Bind[billing.Request](c)
	if err != nil {
		return err
	}
	order, err := h.Billing.Order(c.UserContext(), web.Actor(c), request)
	return h.sendOrder(c, order, err)
}

func (h *Handler) showOrder(c *fiber.Ctx) error {
	order, err := h.Billing.OwnOrder(c.UserContext(), web.Actor(c).User.ID, web.Param(c, "id"))
	return h.sendOrder(c, order, err)
}

func (h *Handler) listPayments(c *fiber.Ctx) error {
	receipts, err := h.Billing.Receipts(c.UserContext(), web.Actor(c).User.ID)
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"payments": receipts})
}
