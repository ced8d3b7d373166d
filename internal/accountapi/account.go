package accountapi

import (
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

type eventView struct {
	Action string    `json:"action"`
	Text   string    `json:"text"`
	Detail string    `json:"detail"`
	At     time.Time `json:"at"`
}

// account is all that the settings screen shows, in one call.
func (h *Handler) account(c *fiber.Ctx) error {
	actor, lang := web.Actor(c), web.Lang(c)
	entries, err := h.Accounts.SecurityEvents(c.UserContext(), actor.User.ID)
	if err != nil {
		return err
	}
	events := make([]eventView, len(entries))
	for i, e := range entries {
		events[i] = eventView{Action: e.Action, Text: lang.T("audit." + e.Action), At: e.CreatedAt}
		if strings.HasPrefix(e.Action, "device.") {
			events[i].Detail = e.Detail
		}
	}
	return c.JSON(fiber.Map{
		"user":           viewUser(actor.User, actor.Tier),
		"events":         events,
		"canVerifyEmail": h.Accounts.Mail != nil,
		"canLinkGoogle":  h.Auth.Providers[store.ProviderGoogle] != nil,
	})
}

func (h *Handler) updateAccount(c *fiber.Ctx) error {
	changes, err := web.Bind[account.Changes](c)
	if err != nil {
		return err
	}
	actor := web.Actor(c)
	updated, err := h.Accounts.Update(c.UserContext(), actor, changes)
	if err != nil {
		return err
	}
	if changes.Language != nil && actor.Client.UsesCookie() {
		h.Web.RememberLanguage(c, updated.User.Language)
	}
	return c.JSON(fiber.Map{
		"user":                      viewUser(updated.User, actor.Tier),
		"pendingEmail":              orNull(updated.PendingEmail),
		"requiresEmailVerification": updated.PendingEmail != "",
	})
}

func (h *Handler) deleteAccount(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		Reason string `json:"reason"`
	}](c)
	if err != nil {
		return err
	}
	actor := web.Actor(c)
	flagged, err := h.Accounts.Delete(c.UserContext(), actor, body.Reason)
	if err != nil {
		return err
	}
	h.Web.Forget(c, actor.Session.Scope)
	return c.JSON(fiber.Map{"deleted": true, "flagged": flagged})
}

func (h *Handler) exportAccount(c *fiber.Ctx) error {
	export, err := h.Accounts.Export(c.UserContext(), web.Actor(c))
	if err != nil {
		return err
	}
	c.Attachment("darsxona-account.json")
	return c.JSON(export)
}

// deletionHistory takes initData as well as a token, since a deleted account has no token.
func (h *Handler) deletionHistory(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		InitData string `json:"initData"`
	}](c)
	if err != nil {
		return err
	}
	owner, err := h.provenOwner(c, body.InitData)
	if err != nil {
		return err
	}
	record, err := h.Accounts.Record(c.UserContext(), owner)
	if err != nil {
		return err
	}
	return c.JSON(record)
}

func (h *Handler) provenOwner(c *fiber.Ctx, initData string) (*store.User, error) {
	if initData == "" {
		actor, err := h.Web.Authenticate(c, store.ScopePanel, store.ScopeShop)
		if err != nil {
			return nil, err
		}
		return actor.User, nil
	}
	client, err := h.Web.Welcome(c, device.Hints{})
	if err != nil {
		return nil, err
	}
	tg, err := h.Auth.VerifyInitData(c.UserContext(), initData, client)
	if err != nil {
		return nil, err
	}
	return store.Optional(h.Accounts.Store.UserByTelegramID(c.UserContext(), tg.ID))
}
