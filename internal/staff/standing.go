package staff

import (
	"context"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// MaxDays is the longest term of a block or a grant, short of for ever.
const MaxDays = 3650

var (
	errTerm       = fault.Field("duration", i18n.M("moderation.bad_term", "Days", MaxDays))
	errNotBlocked = ErrNothingToDo.Saying(i18n.M("moderation.not_blocked"))
)

// Block blocks a person for a term, or with 0 for good, in place of any block
// that they have. The reason, which may be empty, is shown to them.
func (s *Service) Block(ctx context.Context, userID string, term time.Duration, reason string, origin store.Origin) (*store.User, error) {
	reason, err := words("reason", reason, false)
	if err != nil {
		return nil, err
	}
	if term < 0 || term > MaxDays*24*time.Hour {
		return nil, errTerm
	}
	until, action := new(s.Clock.Now().Add(term)), store.ActionBlock
	if term == 0 {
		until, action = nil, store.ActionBan
	}
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		if _, err := s.Fraud.Block(ctx, user, until, reason, origin); err != nil {
			return err
		}
		return s.closeAlerts(ctx, user, action, origin)
	})
}

// Extend adds a term to a temporary block that is in force.
func (s *Service) Extend(ctx context.Context, userID string, term time.Duration, origin store.Origin) (*store.User, error) {
	if term <= 0 || term > MaxDays*24*time.Hour {
		return nil, errTerm
	}
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		switch {
		case user.Banned:
			return ErrNothingToDo.Saying(i18n.M("moderation.already_banned"))
		case !user.IsBlocked(s.Clock.Now()):
			return errNotBlocked
		}
		if _, err := s.Fraud.Block(ctx, user, new(user.BlockedUntil.Add(term)), user.BlockReason, origin); err != nil {
			return err
		}
		return s.closeAlerts(ctx, user, store.ActionExtend, origin)
	})
}

// Unblock lifts a block of either kind, and starts the device count afresh.
func (s *Service) Unblock(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		if !user.IsBlocked(s.Clock.Now()) {
			return errNotBlocked
		}
		if err := s.lift(ctx, user, origin); err != nil {
			return err
		}
		return s.closeAlerts(ctx, user, store.ActionUnblock, origin)
	})
}

func (s *Service) lift(ctx context.Context, user *store.User, origin store.Origin) error {
	err := s.Store.UpdatePerson(ctx, user.PersonID, origin, func(u *store.User) {
		u.Banned, u.BlockedUntil, u.BlockReason, u.EvidenceSince = false, nil, "", new(s.Clock.Now())
	})
	if err != nil {
		return err
	}
	return s.record(ctx, user, origin, "account.unblocked", i18n.M("moderation.notice.unblocked"))
}

// Warn sends a learner a warning, which is not an offence. It is refused if the
// bot cannot deliver it, so that no admin believes a learner warned who was not.
func (s *Service) Warn(ctx context.Context, userID, warning string, origin store.Origin) (*store.User, error) {
	warning, err := words("text", warning, true)
	if err != nil {
		return nil, err
	}
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		reachable, err := s.Outbox.Reaches(ctx, user)
		if err != nil {
			return err
		}
		if !reachable {
			return ErrNothingToDo.Saying(i18n.M("moderation.unreachable"))
		}
		return s.record(ctx, user, origin.Because(warning), "account.warned", i18n.M("moderation.notice.warned", "Text", warning))
	})
}

// Trust frees an account from the limits on devices and sessions and from the
// signals, and lifts a block that they made. An admin's own block stays.
func (s *Service) Trust(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		if user.Trusted {
			return ErrNothingToDo.Saying(i18n.M("moderation.already_trusted"))
		}
		if _, err := s.Store.UpdateUser(ctx, userID, origin, func(u *store.User) { u.Trusted = true }); err != nil {
			return err
		}
		if user.IsBlocked(s.Clock.Now()) && fraud.IsAutomatic(user) {
			if err := s.lift(ctx, user, origin); err != nil {
				return err
			}
		}
		if err := s.record(ctx, user, origin, "account.trusted", i18n.M("moderation.notice.trusted")); err != nil {
			return err
		}
		return s.closeAlerts(ctx, user, store.ActionTrust, origin)
	})
}

// Untrust brings the limits back. What was done under trust is no evidence.
func (s *Service) Untrust(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		if !user.Trusted {
			return ErrNothingToDo.Saying(i18n.M("moderation.not_trusted"))
		}
		_, err := s.Store.UpdateUser(ctx, userID, origin, func(u *store.User) { u.Trusted, u.EvidenceSince = false, new(s.Clock.Now()) })
		if err != nil {
			return err
		}
		if err := s.endSurplusSessions(ctx, userID); err != nil {
			return err
		}
		return s.record(ctx, user, origin, "account.untrusted", i18n.M("moderation.notice.untrusted"))
	})
}

func (s *Service) endSurplusSessions(ctx context.Context, userID string) error {
	live, err := s.Store.LiveSessions(ctx, userID)
	live = slices.DeleteFunc(live, func(session store.Session) bool { return session.Scope != store.ScopePanel })
	for _, session := range live[min(len(live), int(s.Config.MaxSessions)):] {
		if err := s.Store.EndSession(ctx, session.ID, store.EndElsewhere); err != nil {
			return err
		}
	}
	return err
}

// Unflag gives the free tier back to a person who deleted their account too often.
func (s *Service) Unflag(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) error {
		if !user.Flagged {
			return ErrNothingToDo.Saying(i18n.M("moderation.not_flagged"))
		}
		if err := s.Store.UpdatePerson(ctx, user.PersonID, origin, func(u *store.User) { u.Flagged = false }); err != nil {
			return err
		}
		return s.record(ctx, user, origin, "account.unflagged", i18n.M("moderation.notice.unflagged"))
	})
}
