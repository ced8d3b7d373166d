package accountapi

import (
	"cmp"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// steppingUp admits any session. A browser may hold a staff cookie beside a
// learner's, so the back office says which it means.
func (h *Handler) steppingUp() fiber.Handler {
	anyone, staff := h.Web.Require(store.ScopePanel, store.ScopeShop, store.ScopeStaff), h.Web.Staff()
	return func(c *fiber.Ctx) error {
		if c.Query("scope") == string(store.ScopeStaff) {
			return staff(c)
		}
		return anyone(c)
	}
}

func (h *Handler) beginStepUp(c *fiber.Ctx) error {
	prompt, err := h.Accounts.BeginStepUp(c.UserContext(), web.Actor(c))
	if err != nil {
		return err
	}
	return c.JSON(prompt)
}

func (h *Handler) stepUp(c *fiber.Ctx) error {
	answer, err := web.Bind[account.Answer](c)
	if err != nil {
		return err
	}
	if err := h.Accounts.StepUp(c.UserContext(), web.Actor(c), answer); err != nil {
		return err
	}
	return c.JSON(fiber.Map{"validForSeconds": int(h.Web.Config.StepUpTTL.Seconds())})
}

type phoneBody struct {
	Phone string `json:"phone"`
}

func (h *Handler) beginPhoneProof(c *fiber.Ctx) error {
	body, err := web.Bind[phoneBody](c)
	if err != nil {
		return err
	}
	prompt, err := h.Accounts.BeginPhoneProof(c.UserContext(), web.Actor(c), body.Phone)
	if err != nil {
		return err
	}
	return c.JSON(prompt)
}

// forceable is a proof that may insist on another account's only login.
type forceable struct {
	Force bool `json:"force"`
}

func (h *Handler) finishPhoneProof(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		account.Answer
		forceable
	}](c)
	if err != nil {
		return err
	}
	user, err := h.Accounts.FinishPhoneProof(c.UserContext(), web.Actor(c), body.RequestID, body.Code, body.Force)
	return h.changed(c, user, err)
}

// shareContact takes the signed answer of the Mini App's requestContact.
func (h *Handler) shareContact(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		Response string `json:"response"`
		forceable
	}](c)
	if err != nil {
		return err
	}
	contact, err := h.Auth.Telegram.Contact(body.Response, h.Auth.Clock.Now())
	if err != nil {
		return fault.Field("response", i18n.M("error.telegram_signature"))
	}
	actor := web.Actor(c)
	outcome, err := h.Accounts.ShareContact(c.UserContext(), actor.User, contact, body.Force, actor.Origin())
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"outcome": outcome})
}

func (h *Handler) confirmEmail(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		Token string `json:"token"`
		forceable
	}](c)
	if err != nil {
		return err
	}
	user, err := h.Accounts.ConfirmEmail(c.UserContext(), web.Actor(c), cmp.Or(body.Token, c.Query("token")), body.Force)
	return h.changed(c, user, err)
}

func (h *Handler) resendEmailLink(c *fiber.Ctx) error {
	return noContent(c, h.Accounts.ResendEmailLink(c.UserContext(), web.Actor(c).User))
}
