package bot

import (
	"context"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// action is something that an admin does to an account.
type action func(ctx context.Context, userID string, origin store.Origin) (*store.User, error)

// simple adapts an action that takes nothing but its USER.
func (m *Moderation) simple(act action) aboutUser {
	return func(ctx context.Context, r *Request, who, rest string) error {
		if rest != "" {
			return errUsage
		}
		return m.perform(ctx, r, who, act)
	}
}

// perform does an action, and says whom it was done to and where they now stand.
func (m *Moderation) perform(ctx context.Context, r *Request, who string, act action) error {
	user, err := m.Staff.FindOne(ctx, who)
	if err != nil {
		return err
	}
	if user, err = act(ctx, user.ID, r.AdminOrigin()); err != nil {
		return err
	}
	return confirmTo(ctx, r, user, r.Lang.HTML("moderation.done", "User", label(user), "Status", m.Fraud.Status(user)))
}

func confirmTo(ctx context.Context, r *Request, user *store.User, confirmation i18n.Markup) error {
	return r.Show(ctx, notify.Say(confirmation, notify.Action(r.Lang.T("alert.open_user"), fraud.UserButton, user.ID)))
}

func (m *Moderation) block(ctx context.Context, r *Request, who, rest string) error {
	term, reason, err := cutTerm(rest)
	if err != nil {
		return err
	}
	// A term after the reason must not become a ban, which also stops renewals.
	if words := strings.Fields(reason); term == 0 && len(words) > 0 {
		if misplaced, _, _ := cutTerm(words[len(words)-1]); misplaced > 0 {
			return errUsage
		}
	}
	return m.perform(ctx, r, who, func(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
		return m.Staff.Block(ctx, userID, term, reason, origin)
	})
}

func (m *Moderation) warn(ctx context.Context, r *Request, who, warning string) error {
	if warning == "" {
		return errUsage
	}
	return m.perform(ctx, r, who, func(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
		return m.Staff.Warn(ctx, userID, warning, origin)
	})
}

func (m *Moderation) relink(ctx context.Context, r *Request, who, rest string) error {
	number, evidence := cutWord(rest)
	telegramID, err := strconv.ParseInt(number, 10, 64)
	if err != nil || evidence == "" {
		return errUsage
	}
	return m.perform(ctx, r, who, func(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
		return m.Staff.Relink(ctx, userID, telegramID, evidence, origin)
	})
}

func (m *Moderation) grant(ctx context.Context, r *Request, who, rest string) error {
	slug, rest := cutWord(rest)
	term, rest, err := cutTerm(rest)
	if err != nil || slug == "" || rest != "" || term%access.Day != 0 {
		return errUsage
	}
	change, err := m.Staff.Grant(ctx, who, slug, int(term/access.Day), r.AdminOrigin())
	if err != nil {
		return err
	}
	if change.User == nil {
		return r.Say(ctx, r.Lang.HTML("moderation.set_aside", "Contact", change.Contact, "Title", change.Offer.Title, "Term", change.Term()))
	}
	return confirmTo(ctx, r, change.User, r.Lang.HTML("moderation.granted", "User", label(change.User), "Title", change.Offer.Title, "Term", change.Term()))
}

func (m *Moderation) revoke(ctx context.Context, r *Request, who, rest string) error {
	slug, rest := cutWord(rest)
	if slug == "" || rest != "" {
		return errUsage
	}
	change, err := m.Staff.Revoke(ctx, who, slug, r.AdminOrigin())
	if err != nil {
		return err
	}
	if change.User == nil {
		return r.Say(ctx, r.Lang.HTML("moderation.revoked", "User", change.Contact, "Title", change.Offer.Title))
	}
	return confirmTo(ctx, r, change.User, r.Lang.HTML("moderation.revoked", "User", label(change.User), "Title", change.Offer.Title))
}
