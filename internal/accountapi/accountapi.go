// Package accountapi is the routes and pages for signing in and for looking
// after an account. The Mini App and the panel both use them.
package accountapi

import (
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// Handler serves the account's routes.
type Handler struct {
	Web      *web.Server
	Auth     *auth.Service
	Accounts *account.Service
}

// Route registers the routes.
func (h *Handler) Route() {
	router, learner := h.Web.Router, h.Web.Learner()
	anyone := h.Web.Require(store.ScopePanel, store.ScopeShop, store.ScopeStaff)

	router.Post("/auth/telegram", h.signInByTelegram)
	api := router.Group("/api/auth")
	api.Post("/telegram", h.signInByTelegram)
	api.Post("/register", h.register)
	api.Post("/register/enhanced", h.register)
	api.Post("/login", h.signInByPassword)
	api.Post("/handoff", h.Web.Optional(), h.signInByHandoff)
	api.Post("/reverify", h.reverify)
	api.Post("/reverify/resend", h.resendCode)
	api.Post("/refresh", h.refresh)
	api.Post("/logout", h.signOut)
	api.Get("/session", anyone, h.session)

	api.Get("/devices", learner, h.listDevices)
	api.Post("/devices/replace", h.replaceDevice)
	api.Delete("/devices/:id", learner, h.removeDevice)
}
