package accountapi

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// userView is an account as its owner sees it.
type userView struct {
	ID                string         `json:"id"`
	Username          string         `json:"username"`
	FirstName         string         `json:"firstName"`
	LastName          string         `json:"lastName"`
	Phone             *string        `json:"phone"`
	Email             *string        `json:"email"`
	Address           string         `json:"address"`
	Language          i18n.Lang      `json:"language"`
	Currency          string         `json:"currency"`
	Tier              tier.Tier      `json:"tier"`
	AuthProvider      store.Provider `json:"authProvider"`
	TelegramUsername  *string        `json:"telegramUsername"`
	TelegramVerified  bool           `json:"telegramVerified"`
	PhoneVerified     bool           `json:"phoneVerified"`
	EmailVerified     bool           `json:"emailVerified"`
	GoogleLinked      bool           `json:"googleLinked"`
	HasPassword       bool           `json:"hasPassword"`
	FirstRegisteredAt time.Time      `json:"firstRegisteredAt"`
}

func viewUser(u *store.User, t tier.Tier) userView {
	return userView{
		ID: u.ID, Username: u.Handle, FirstName: u.FirstName, LastName: u.LastName,
		Phone: orNull(u.Phone), Email: orNull(u.Email), Address: u.Address, Language: u.Language, Currency: u.Currency,
		Tier: t, AuthProvider: u.Provider, TelegramUsername: orNull(u.TelegramUsername), TelegramVerified: u.HasTelegram(),
		PhoneVerified: u.PhoneVerified, EmailVerified: u.EmailVerified, GoogleLinked: u.GoogleID != "",
		HasPassword: u.HasPassword(), FirstRegisteredAt: u.FirstRegisteredAt,
	}
}

type signInView struct {
	Token                     *string     `json:"token"`
	RefreshToken              *string     `json:"refreshToken"`
	Scope                     store.Scope `json:"scope"`
	User                      userView    `json:"user"`
	IsNewUser                 bool        `json:"isNewUser"`
	IsReturningUser           bool        `json:"isReturningUser"`
	AccountRecreationCount    int         `json:"accountRecreationCount"`
	HasFreeTierAccess         bool        `json:"hasFreeTierAccess"`
	RequiresEmailVerification bool        `json:"requiresEmailVerification"`
	Next                      string      `json:"next,omitempty"`
}

// signedIn answers a sign-in, and gives a browser its cookies.
func (h *Handler) signedIn(c *fiber.Ctx, result *auth.Result, err error) error {
	if err != nil {
		return err
	}
	user := result.User
	view := signInView{
		Scope: result.Scope, User: viewUser(user, result.Tier), Next: result.Next,
		IsNewUser: result.IsNew, IsReturningUser: result.IsReturning,
		AccountRecreationCount: user.RecreationCount, HasFreeTierAccess: !user.Flagged,
		RequiresEmailVerification: user.Email != "" && !user.EmailVerified && h.Web.Config.SMTPURL != "",
	}
	if tokens := result.Tokens; tokens != nil {
		view.Token, view.RefreshToken = &tokens.Access, &tokens.Refresh
		h.Web.Remember(c, result.Client, tokens)
	}
	return c.JSON(view)
}

func orNull(value string) *string {
	if value == "" {
		return nil
	}
	return &value
}

// changed answers a change to an account with the account.
func (h *Handler) changed(c *fiber.Ctx, user *store.User, err error) error {
	if err != nil {
		return err
	}
	t, err := h.Accounts.Store.Tier(c.UserContext(), user.ID)
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"user": viewUser(user, t)})
}

func noContent(c *fiber.Ctx, err error) error {
	if err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}
