package bot

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/web"
)

const (
	webhookPath = "/telegram/webhook"
	maxUpdate   = 1 << 20
)

var errWrongSecret = fault.New(fault.Unauthenticated, "INVALID_CREDENTIALS")

// Route registers the webhook, if the school uses one.
func (b *Bot) Route(server *web.Server) {
	if b.Config.UsesWebhook() {
		server.Stream(webhookPath)
		server.Router.Post(webhookPath, b.webhook)
	}
}

// webhookSecret is derived, so that every process of a school agrees on it.
func (b *Bot) webhookSecret() string { return b.Keys.Hash("webhook secret", b.Config.BotToken) }

// webhook answers 200 only once the update's effect is committed. Telegram
// repeats an update that gets anything else.
func (b *Bot) webhook(c *fiber.Ctx) error {
	if !secret.Equal(c.Get("X-Telegram-Bot-Api-Secret-Token"), b.webhookSecret()) {
		return errWrongSecret
	}
	if err := web.LimitBody(c, maxUpdate); err != nil {
		return err
	}
	in, err := decode(web.Body(c))
	if err != nil {
		return fault.ErrInvalidInput
	}
	if b.receive(c.UserContext(), in) != nil {
		return fault.ErrUnavailable
	}
	return c.SendStatus(fiber.StatusOK)
}
