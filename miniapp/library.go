package miniapp

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// libraryView is what a learner has, and what stands between them and buying more.
type libraryView struct {
	Tier          tier.Tier              `json:"tier"`
	Courses       []holdingView          `json:"courses"`
	Subscriptions []billing.Subscription `json:"subscriptions"`
	Language      i18n.Lang              `json:"language"`
	Currency      string                 `json:"currency"`
	HasTelegram   bool                   `json:"hasTelegram"`
	BotCanWrite   bool                   `json:"botCanWrite"`
	// ProfileComplete says that the account has a phone and a password.
	ProfileComplete bool `json:"profileComplete"`
	ProfileRequired bool `json:"profileRequired"`
}

type holdingView struct {
	catalog.Course
	// Until is null for life.
	Until *time.Time `json:"until"`
}

func (h *Handler) showLibrary(c *fiber.Ctx) error {
	ctx, actor := c.UserContext(), web.Actor(c)
	user := actor.User
	view := libraryView{
		Tier: actor.Tier, Language: user.Language, Currency: user.Currency, HasTelegram: user.HasTelegram(),
		ProfileComplete: user.Phone != "" && user.HasPassword(), ProfileRequired: h.Web.Config.RequirePhone,
	}
	var err error
	if view.Courses, err = h.holdings(c, user); err != nil {
		return err
	}
	if view.Subscriptions, err = h.Billing.Subscriptions(ctx, user.ID); err != nil {
		return err
	}
	if view.BotCanWrite, err = h.Outbox.Reaches(ctx, user); err != nil {
		return err
	}
	return c.JSON(view)
}

func (h *Handler) holdings(c *fiber.Ctx, user *store.User) ([]holdingView, error) {
	holdings, err := h.Access.Holdings(c.UserContext(), user)
	if err != nil {
		return nil, err
	}
	courses := make([]store.Course, len(holdings))
	for i, holding := range holdings {
		courses[i] = holding.Course
	}
	described, err := h.Catalog.Describe(c.UserContext(), courses...)
	views := make([]holdingView, len(described))
	for i, course := range described {
		views[i] = holdingView{Course: course, Until: holdings[i].Until}
	}
	return views, err
}

func (h *Handler) handoff(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		CourseID string `json:"courseId"`
	}](c)
	if err != nil {
		return err
	}
	user, courseID := web.Actor(c).User, text.Clean(body.CourseID)
	if courseID != "" {
		if courseID, err = h.Access.Open(c.UserContext(), user, courseID); err != nil {
			return err
		}
	}
	link, err := h.Auth.HandoffURL(user, courseID)
	if err != nil {
		return err
	}
	return c.JSON(fiber.Map{"url": link, "expiresIn": int(h.Web.Config.HandoffTTL.Seconds())})
}

func (h *Handler) cancelSubscription(c *fiber.Ctx) error {
	actor := web.Actor(c)
	if err := h.Billing.Cancel(c.UserContext(), actor.User.ID, web.Param(c, "planId"), actor.Origin()); err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}
