package admin

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// promoForm is a promo code as it is typed.
type promoForm struct {
	Code    string           `json:"code"`
	Percent authoring.Number `json:"percent"`
	// PriceForm is a fixed discount, in place of Percent.
	authoring.PriceForm
	ItemID  string           `json:"itemId"`
	MaxUses authoring.Number `json:"maxUses"`
	// LastDay is the last of the school's days on which it works, as 2027-03-31.
	LastDay string `json:"expiresAt"`
}

func (h *Handler) routePromos() {
	h.page("/promos", h.promosPage)
	h.api(fiber.MethodPost, "/promos", action(h.createPromo))
	h.api(fiber.MethodPut, "/promos/:id/disabled", action(func(c *fiber.Ctx, body struct{ Disabled bool }) error {
		return h.Billing.SetPromoDisabled(c.UserContext(), pathID(c), body.Disabled, origin(c))
	}))
}

func (h *Handler) promosPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	promos, err := h.Store.Promos(ctx)
	if err != nil {
		return err
	}
	sales, err := h.Store.PromoSales(ctx)
	if err != nil {
		return err
	}
	offers, err := h.offers(ctx)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/promos", fiber.Map{"Promos": promos, "Sales": sales, "Offers": offers, "Now": h.Clock.Now()})
}

func (h *Handler) createPromo(c *fiber.Ctx, typed promoForm) error {
	const maxUses = 1_000_000
	var form fault.Form
	off := typed.Read(&form)
	promo := store.Promo{
		Code: typed.Code, ItemID: typed.ItemID, OffStars: off.Stars, OffTiyin: off.Tiyin,
		Percent: int(typed.Percent.Read(&form, "percent", 100)), MaxUses: int(typed.MaxUses.Read(&form, "maxUses", maxUses)),
	}
	if typed.LastDay != "" {
		day, err := time.ParseInLocation(time.DateOnly, typed.LastDay, h.Web.Config.Zone())
		if err != nil {
			form.Reject("expiresAt", i18n.M("admin.field.date"))
		}
		promo.ExpiresAt = new(day.AddDate(0, 0, 1).Add(-time.Second))
	}
	if err := form.Err(); err != nil {
		return err
	}
	_, err := h.Billing.CreatePromo(c.UserContext(), promo, origin(c))
	return err
}
