package accountapi

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// pageData is what the account pages' scripts are told. No page reads or spends
// a token itself: link previews fetch pages, so only a script's POST does that.
type pageData struct {
	BotName string `json:"botName"`
	// Next is where to go once signed in, and is always on this site.
	Next string `json:"next"`
	// Widget is the Login Widget's script, unless Telegram's OpenID Connect stands in for it.
	Widget       string `json:"widget"`
	TelegramOIDC bool   `json:"telegramOidc"`
	Google       bool   `json:"google"`
	// HasSession says that the browser holds a panel cookie, live or not.
	HasSession bool `json:"hasSession"`
}

func (h *Handler) page(name string, directives ...string) fiber.Handler {
	return func(c *fiber.Ctx) error {
		botName, err := h.Auth.Outbox.BotName(c.UserContext())
		if err != nil {
			return err
		}
		access, _ := h.Web.SessionCookie(c, store.ScopePanel)
		data := pageData{
			BotName:      botName,
			Next:         web.LocalPath(c.Query("next"), "/learn"),
			TelegramOIDC: h.Auth.Providers[store.ProviderTelegram] != nil,
			Google:       h.Auth.Providers[store.ProviderGoogle] != nil,
			HasSession:   access != "",
		}
		if !data.TelegramOIDC && botName != "" {
			data.Widget = h.Web.Telegram.LoginWidget
		}
		return h.Web.Page(c, name, data, directives...)
	}
}

func (h *Handler) loginPage(c *fiber.Ctx) error {
	return h.page("account/login", "script-src 'self' https://telegram.org", "frame-src https://oauth.telegram.org")(c)
}
