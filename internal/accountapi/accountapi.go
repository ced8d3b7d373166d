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
	router, learner, optional := h.Web.Router, h.Web.Learner(), h.Web.Optional()
	api := router.Group("/api/auth")

	router.Post("/auth/telegram", h.signInByTelegram)
	api.Post("/telegram", h.signInByTelegram)
	api.Post("/register", optional, h.register)
	api.Post("/register/enhanced", optional, h.register)
	api.Post("/login", h.signInByPassword)
	api.Post("/handoff", optional, h.signInByHandoff)
	api.Post("/reverify", h.reverify)
	api.Post("/reverify/resend", h.resendCode)
	api.Post("/password/forgot", h.forgotPassword)
	api.Post("/password/reset", h.resetPassword)

	router.Get("/auth/:provider/start", h.depart)
	router.Get(CallbackPath(":provider"), h.returnFromProvider)
	api.Post("/external", h.signInByVoucher)
	api.Post("/google", learner, h.linkGoogle)
	api.Delete("/google", learner, h.unlinkGoogle)

	api.Get("/session", h.Web.Require(store.ScopePanel, store.ScopeShop, store.ScopeStaff), h.session)
	api.Post("/refresh", h.refresh)
	api.Post("/logout", h.signOut)
	api.Post("/step-up", h.steppingUp(), h.beginStepUp)
	api.Post("/step-up/verify", h.steppingUp(), h.stepUp)

	api.Get("/devices", learner, h.listDevices)
	api.Post("/devices/replace", h.replaceDevice)
	api.Delete("/devices/:id", learner, h.removeDevice)

	api.Get("/account", learner, h.account)
	api.Patch("/account", learner, h.updateAccount)
	api.Delete("/account", learner, h.deleteAccount)
	api.Get("/account/export", learner, h.exportAccount)
	api.Post("/account/history", h.deletionHistory)

	api.Post("/contact", learner, h.shareContact)
	api.Post("/send-phone-otp", learner, h.beginPhoneProof)
	api.Post("/verify-phone-otp", learner, h.finishPhoneProof)
	api.Get("/verify-email", optional, h.page("account/verify_email"))
	api.Post("/verify-email", learner, h.confirmEmail)
	api.Post("/verify-email/resend", learner, h.resendEmailLink)

	links := router.Group("/api/telegram-users")
	links.Post("/verification-code", learner, h.newLinkCode)
	links.Post("/link", h.link)
	links.Delete("/link", learner, h.unlink)

	router.Get("/login", h.loginPage)
	router.Get("/reset", h.page("account/reset"))
	router.Get("/handoff", h.page("account/handoff"))
	router.Get("/settings", learner, h.page("account/settings"))
	router.Get("/devices", learner, h.page("account/devices"))
}
