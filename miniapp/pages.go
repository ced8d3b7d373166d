package miniapp

import (
	"net/url"
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// shopPage comes inside the page, so that the first screen waits for no further request.
type shopPage struct {
	School    string           `json:"school"`
	Courses   []catalog.Course `json:"courses"`
	Plans     []catalog.Plan   `json:"plans"`
	Providers []providerView   `json:"providers"`
	SignedIn  bool             `json:"signedIn"`
	BotLink   string           `json:"botLink"`

	TelegramScript string `json:"-"`
}

type providerView struct {
	Name     string `json:"name"`
	Currency string `json:"currency"`
}

// appPage is the Mini App. It knows nobody: cookies do not survive in Telegram Web's frame.
func (h *Handler) appPage(c *fiber.Ctx) error {
	page, err := h.describeShop(c, store.ScopeShop)
	if err != nil {
		return err
	}
	telegram := h.Web.Telegram
	scripts, parents := "'self'", strings.Join(h.Web.Config.MiniAppFrameAncestors, " ")
	if script, err := url.Parse(telegram.WebApp); err == nil && script.Host != "" {
		scripts += " " + script.Scheme + "://" + script.Host
	}
	if telegram.Simulated {
		parents += " 'self'"
	}
	page.TelegramScript = telegram.WebApp
	// Telegram's script adds style elements of its own.
	return h.Web.Page(c, "shop/app", page, "script-src "+scripts, "style-src 'self' 'unsafe-inline'", "frame-ancestors "+parents)
}

func (h *Handler) webPage(c *fiber.Ctx) error {
	scope, actor := store.ScopePanel, web.Actor(c)
	if actor != nil {
		scope = actor.Session.Scope
	}
	page, err := h.describeShop(c, scope)
	if err != nil {
		return err
	}
	page.SignedIn = actor != nil
	return h.Web.Page(c, "shop/shop", page)
}

// returnFromProvider has no query, so it survives Payme's link, which escapes
// nothing, and the parameters that Click appends.
func returnFromProvider(c *fiber.Ctx) error {
	return c.Redirect("/shop?screen=order/" + url.QueryEscape(web.Param(c, "id")))
}

func (h *Handler) termsPage(c *fiber.Ctx) error {
	terms, err := h.Billing.Terms(c.UserContext(), web.Lang(c))
	if err != nil {
		return err
	}
	return h.Web.Page(c, "shop/terms", terms)
}

func (h *Handler) describeShop(c *fiber.Ctx, scope store.Scope) (page shopPage, err error) {
	ctx := c.UserContext()
	page.School = h.Web.Config.SchoolName
	for _, provider := range h.Billing.ProvidersFor(scope) {
		page.Providers = append(page.Providers, providerView{Name: provider.Name(), Currency: provider.Currency()})
	}
	if page.Courses, err = h.Catalog.Courses(ctx); err != nil {
		return page, err
	}
	if page.Plans, err = h.Catalog.Plans(ctx); err != nil {
		return page, err
	}
	page.BotLink, err = h.Outbox.BotLink(ctx, "shop")
	return page, err
}
