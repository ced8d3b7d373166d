// Package miniapp is the shop: the Mini App inside Telegram, the same pages in
// an ordinary browser, their API, and the addresses that card providers call.
// It only sells. Nothing that it imports can name a lesson.
package miniapp

import (
	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/assistant"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/checkin"
	"github.com/darsxona/darsxona/internal/click"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/payme"
	"github.com/darsxona/darsxona/internal/web"
)

// Handler serves the shop.
type Handler struct {
	Web       *web.Server
	Clock     clock.Clock
	Outbox    *notify.Outbox
	Auth      *auth.Service
	Catalog   *catalog.Service
	Access    *access.Service
	Billing   *billing.Service
	Payme     *payme.Merchant
	Click     *click.Shop
	Assistant *assistant.Service
	Checkins  *checkin.Service
}

// Route registers the routes.
func (h *Handler) Route() {
	router, learner := h.Web.Router, h.Web.Learner()

	router.Get("/app", h.appPage)
	router.Get("/shop", h.Web.Optional(), h.webPage)
	router.Get("/shop/orders/:id", returnFromProvider)
	router.Get("/terms", h.Web.Optional(), h.termsPage)

	api := router.Group("/api/shop")
	api.Get("/courses", h.listCourses)
	api.Get("/courses/:id", h.showCourse)
	api.Get("/plans", h.listPlans)
	api.Get("/terms", h.showTerms)

	api.Get("/me", learner, h.showLibrary)
	api.Post("/handoff", learner, h.handoff)
	api.Post("/quote", learner, h.quote)
	api.Post("/orders", learner, h.placeOrder)
	api.Get("/orders/:id", learner, h.showOrder)
	api.Get("/payments", learner, h.listPayments)
	api.Post("/subscriptions/:planId/cancel", learner, h.cancelSubscription)

	api.Get("/assistant", learner, h.showChat)
	api.Post("/assistant", learner, h.ask)
	api.Get("/checkin", learner, h.showDiary)
	api.Post("/checkin", learner, h.checkIn)
	api.Put("/checkin/reminder", learner, h.setReminder)

	router.Post("/pay/payme", h.paymeCall)
	router.Get("/pay/payme", h.paymeCall) // to answer in Payme's own words that it must be a POST
	router.Post("/pay/click/prepare", h.clickCall(click.Prepare))
	router.Post("/pay/click/complete", h.clickCall(click.Complete))
}
