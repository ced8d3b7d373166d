package account

import (
	"context"
	"errors"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a link.
var (
	ErrDuplicateLink = fault.New(fault.Conflict, "DUPLICATE_TELEGRAM_LINK")
	ErrLastWayIn     = fault.New(fault.Conflict, "LAST_WAY_IN")
)

// Link joins a proven Telegram user to an account whose owner has agreed, by a
// code or by its password. One Telegram id has one account, both ways.
func (s *Service) Link(ctx context.Context, userID string, tg tgauth.User, origin store.Origin) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		user, err := s.lockClaimant(ctx, userID)
		switch {
		case err != nil || user.TelegramID == tg.ID:
			return user, err
		case user.IsDeleted():
			return nil, ErrDeleted.With("canRestore", user.CanBeRestored())
		case user.HasTelegram():
			return nil, ErrDuplicateLink
		}
		if user, err = s.attach(ctx, user, tg.ID, origin, func(u *store.User) { adoptProfile(u, tg) }); err != nil {
			return nil, err
		}
		// A block on either side refuses the link, and the rollback keeps it from spreading.
		return user, s.Sessions.Standing(user)
	})
}

// Relink moves an account to another Telegram id, on an admin's word, for a
// learner who has lost both ways in. Every session and other way in ends, and the
// old id is forgotten, since a stranger may have it.
func (s *Service) Relink(ctx context.Context, userID string, telegramID int64, origin store.Origin) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		user, err := s.lockClaimant(ctx, userID)
		if err != nil {
			return nil, err
		}
		if user.ClosedAt != nil {
			return nil, fault.ErrNotFound
		}
		if user.TelegramID == telegramID {
			return nil, ErrDuplicateLink
		}
		if user.HasTelegram() {
			if user, err = s.detach(ctx, user, origin); err != nil {
				return nil, err
			}
		}
		if _, err = s.attach(ctx, user, telegramID, origin, func(u *store.User) { u.PasswordHash, u.GoogleID = "", "" }); err != nil {
			return nil, err
		}
		if err := s.Store.Audit(ctx, origin, "telegram.relinked", userID, ""); err != nil {
			return nil, err
		}
		return s.lockOut(ctx, userID)
	})
}

func (s *Service) attach(ctx context.Context, user *store.User, telegramID int64, origin store.Origin, also func(*store.User)) (*store.User, error) {
	holder, err := store.Optional(s.Store.UserByTelegramID(ctx, telegramID))
	if err == nil && holder != nil {
		user, err = s.retire(ctx, holder.ID, user, origin)
	}
	if err != nil {
		return nil, err
	}
	user, err = s.Store.UpdateUser(ctx, user.ID, origin, func(u *store.User) {
		u.TelegramID = telegramID
		also(u)
	})
	if errors.Is(err, store.ErrDuplicate) {
		return nil, ErrDuplicateLink
	}
	if err != nil {
		return nil, err
	}
	if err := s.Store.Audit(ctx, origin, "telegram.linked", user.ID, ""); err != nil {
		return nil, err
	}
	if err := s.Outbox.ToLearner(ctx, user, notify.Say(user.Language.HTML("notice.linked", "Account", Label(user)))); err != nil {
		return nil, err
	}
	return s.inherit(ctx, user, s.telegramMark(telegramID))
}

// retire closes the account that merely opening the Mini App made, in favour of
// heir. One with a purchase or a way in of its own is never merged.
func (s *Service) retire(ctx context.Context, id string, heir *store.User, origin store.Origin) (*store.User, error) {
	shell, err := s.Store.LockUser(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := s.Sessions.Standing(shell); err != nil {
		return nil, err
	}
	paid, err := s.hasPurchases(ctx, shell)
	if err != nil {
		return nil, err
	}
	if paid || shell.HasPassword() || shell.GoogleID != "" {
		return nil, ErrDuplicateLink
	}
	now := s.Clock.Now()
	_, err = s.Store.UpdateUser(ctx, id, origin.Because("retired"), func(u *store.User) {
		u.TelegramID, u.TelegramUsername, u.Phone, u.PhoneVerified, u.Email, u.EmailVerified = 0, "", "", false, "", false
		u.DeletedAt, u.ClosedAt = &now, &now
	})
	if err != nil {
		return nil, err
	}
	if _, err := s.Sessions.EndAll(ctx, id, "", store.EndSecured); err != nil {
		return nil, err
	}
	if err := s.Store.Audit(ctx, origin, "account.retired", id, heir.ID); err != nil {
		return nil, err
	}
	if heir, err = s.join(ctx, heir, shell); err != nil || !shell.PhoneVerified || heir.Phone != "" {
		return heir, err
	}
	return s.prove(ctx, phoneContact, heir.ID, shell.Phone, false, origin)
}

// Unlink removes an account's Telegram. Quota, offences and blocks still follow that Telegram id.
func (s *Service) Unlink(ctx context.Context, actor *session.Actor) error {
	return s.removeWayIn(ctx, actor, (*store.User).HasTelegram, func(ctx context.Context, user *store.User) error {
		if err := s.Store.MarkIdentity(ctx, s.telegramMark(user.TelegramID), user.ID); err != nil {
			return err
		}
		_, err := s.detach(ctx, user, actor.Origin())
		return err
	})
}

func (s *Service) detach(ctx context.Context, user *store.User, origin store.Origin) (*store.User, error) {
	if err := s.announce(ctx, user, origin, "telegram.unlinked"); err != nil {
		return nil, err
	}
	return s.Store.UpdateUser(ctx, user.ID, origin, func(u *store.User) { u.TelegramID, u.TelegramUsername = 0, "" })
}

// removeWayIn runs remove if the account has the credential and another besides.
// The other sessions end, as they may have come in by it.
func (s *Service) removeWayIn(ctx context.Context, actor *session.Actor, has func(*store.User) bool, remove func(context.Context, *store.User) error) error {
	if err := s.RequireStepUp(actor); err != nil {
		return err
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		user, err := s.Store.LockUser(ctx, actor.User.ID)
		switch {
		case err != nil || !has(user):
			return err
		case waysIn(user) < 2:
			return ErrLastWayIn
		}
		if err := remove(ctx, user); err != nil {
			return err
		}
		_, err = s.Sessions.EndAll(ctx, user.ID, actor.Session.ID, store.EndSecured)
		return err
	})
}

// Label names an account to someone who may not be its owner: enough to
// recognise one's own, too little to learn another's phone or e-mail.
func Label(user *store.User) string {
	const shownDigits = 4
	switch local, domain, _ := strings.Cut(user.Email, "@"); {
	case user.Phone != "":
		return user.Name() + " (•••" + user.Phone[len(user.Phone)-shownDigits:] + ")"
	case local != "":
		return user.Name() + " (" + string([]rune(local)[0]) + "•••@" + domain + ")"
	default:
		return user.Name()
	}
}
