package admin

import (
	"context"
	"strconv"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// sanction is the body of a block, or of its extension.
type sanction struct {
	// Term is a duration such as "24h", or "forever".
	Term   string `json:"term"`
	Reason string `json:"reason"`
}

// apply reads the term, which must be stated: a missing one is never taken for a ban.
func (s sanction) apply(do func(time.Duration) (*store.User, error)) error {
	if s.Term == "forever" {
		return failure(do(0))
	}
	term, err := time.ParseDuration(s.Term)
	if err != nil || term <= 0 {
		return fault.Field("term", i18n.M("admin.field.choose"))
	}
	return failure(do(term))
}

// routeModeration adds what the bot's commands can do to an account.
func (h *Handler) routeModeration() {
	// plain is an action that needs nothing but the id in its path.
	plain := func(do func(context.Context, string, store.Origin) (*store.User, error)) fiber.Handler {
		return func(c *fiber.Ctx) error { return done(c, failure(do(c.UserContext(), pathID(c), origin(c)))) }
	}
	h.api(fiber.MethodPost, "/learners/:id/unblock", plain(h.Staff.Unblock))
	h.api(fiber.MethodPost, "/learners/:id/trust", plain(h.Staff.Trust))
	h.api(fiber.MethodPost, "/learners/:id/untrust", plain(h.Staff.Untrust))
	h.api(fiber.MethodPost, "/learners/:id/unflag", plain(h.Staff.Unflag))
	h.api(fiber.MethodPost, "/offences/:id/dismiss", plain(h.Staff.Dismiss))
	h.api(fiber.MethodDelete, "/devices/:id", plain(h.Staff.RemoveDevice))

	h.api(fiber.MethodPut, "/devices/:id/blocked", action(func(c *fiber.Ctx, body struct{ Blocked bool }) error {
		return failure(h.Staff.BlockDevice(c.UserContext(), pathID(c), body.Blocked, origin(c)))
	}))
	h.api(fiber.MethodPost, "/learners/:id/block", action(func(c *fiber.Ctx, body sanction) error {
		return body.apply(func(term time.Duration) (*store.User, error) {
			return h.Staff.Block(c.UserContext(), pathID(c), term, body.Reason, origin(c))
		})
	}))
	h.api(fiber.MethodPost, "/learners/:id/extend", action(func(c *fiber.Ctx, body sanction) error {
		return body.apply(func(term time.Duration) (*store.User, error) {
			return h.Staff.Extend(c.UserContext(), pathID(c), term, origin(c))
		})
	}))
	h.api(fiber.MethodPost, "/learners/:id/warn", action(func(c *fiber.Ctx, body struct{ Text string }) error {
		return failure(h.Staff.Warn(c.UserContext(), pathID(c), body.Text, origin(c)))
	}))
	h.api(fiber.MethodPost, "/learners/:id/grant", action(h.grant))
	h.api(fiber.MethodPost, "/learners/:id/revoke", action(func(c *fiber.Ctx, body offered) error {
		return failure(h.Staff.Revoke(c.UserContext(), pathID(c), text.Clean(body.Offer), origin(c)))
	}))
	h.api(fiber.MethodPost, "/learners/:id/relink", action(h.relink))
}

// gift is the body of a grant by hand.
type gift struct {
	offered
	// Days is empty for the offer's usual term.
	Days authoring.Number `json:"days"`
}

func (h *Handler) grant(c *fiber.Ctx, body gift) error {
	var form fault.Form
	days := body.Days.Read(&form, "days", staff.MaxDays)
	if err := form.Err(); err != nil {
		return err
	}
	return failure(h.Staff.Grant(c.UserContext(), pathID(c), text.Clean(body.Offer), int(days), origin(c)))
}

// relinking is the body of handing an account to another Telegram id.
type relinking struct {
	TelegramID string `json:"telegramId"`
	Evidence   string `json:"evidence"`
}

// relink gives away an account with all that it has paid for, so it is confirmed like a refund.
func (h *Handler) relink(c *fiber.Ctx, body relinking) error {
	telegramID, err := strconv.ParseInt(text.Clean(body.TelegramID), 10, 64)
	if err != nil || telegramID <= 0 {
		return fault.Field("telegramId", i18n.M("admin.field.telegram_id"))
	}
	if err := h.Accounts.RequireStepUp(web.Actor(c)); err != nil {
		return err
	}
	return failure(h.Staff.Relink(c.UserContext(), pathID(c), telegramID, body.Evidence, origin(c)))
}

// failure keeps a call's error, for a route whose page shows the result afresh.
func failure[T any](_ T, err error) error { return err }
