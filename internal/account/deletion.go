package account

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

const (
	maxReasonLength = 500
	// recordedReadings covers a month of each meter.
	recordedReadings = 100
)

// ErrDeleted refuses a deleted account to someone who has proven it theirs.
var ErrDeleted = session.ErrSuspended.Saying(i18n.M("error.account_deleted"))

// Record is a person's history of deletions, for its proven owner.
type Record struct {
	FirstRegisteredAt *time.Time      `json:"firstRegisteredAt"`
	DeletionCount     int             `json:"deletionCount"`
	RecreationCount   int             `json:"accountRecreationCount"`
	Deletions         []DeletionEntry `json:"deletions"`
	Flagged           bool            `json:"flagged"`
	// NextDeletionFlags warns that deleting now would flag the person.
	NextDeletionFlags bool `json:"nextDeletionFlags"`
	CanRestore        bool `json:"canRestore"`
}

// DeletionEntry is one deletion in a Record.
type DeletionEntry struct {
	DeletedAt time.Time `json:"deletedAt"`
	Reason    string    `json:"reason"`
}

// Record returns the deletion history of an account's owner. With no account it is empty.
func (s *Service) Record(ctx context.Context, user *store.User) (Record, error) {
	record := Record{Deletions: []DeletionEntry{}}
	if user == nil {
		return record, nil
	}
	deletions, err := s.Store.Deletions(ctx, user.PersonID)
	for _, d := range deletions {
		record.Deletions = append(record.Deletions, DeletionEntry{DeletedAt: d.CreatedAt, Reason: d.Reason})
	}
	record.FirstRegisteredAt, record.DeletionCount, record.RecreationCount = &user.FirstRegisteredAt, len(deletions), user.RecreationCount
	record.Flagged, record.CanRestore = user.Flagged, user.CanBeRestored()
	record.NextDeletionFlags = len(deletions)+1 >= int(s.Config.FlagAtDeletions) ||
		len(deletions) > 0 && s.Clock.Now().Sub(deletions[0].CreatedAt) < s.Config.FlagDeletionsWithin
	return record, err
}

// Delete closes an account softly: everything stays, for its owner to restore.
// It reports whether the person is flagged.
func (s *Service) Delete(ctx context.Context, actor *session.Actor, reason string) (flagged bool, err error) {
	var f form
	if reason = f.line("reason", reason, maxReasonLength); f.Err() != nil {
		return false, f.Err()
	}
	if err := s.RequireStepUp(actor); err != nil {
		return false, err
	}
	origin := actor.Origin()
	return store.InTx(ctx, s.Store, func(ctx context.Context) (bool, error) {
		user, err := s.Store.LockUser(ctx, actor.User.ID)
		if err != nil {
			return false, err
		}
		if user.IsDeleted() {
			return user.Flagged, nil
		}
		record, err := s.Record(ctx, user)
		if err != nil {
			return false, err
		}
		if err := s.remember(ctx, user, &store.Deletion{UserID: user.ID, Reason: reason, Address: origin.Address, Tier: actor.Tier}); err != nil {
			return false, err
		}
		if record.NextDeletionFlags {
			if err := s.Store.UpdatePerson(ctx, user.PersonID, origin, func(u *store.User) { u.Flagged = true }); err != nil {
				return false, err
			}
		}
		if user, err = s.shut(ctx, user.ID, origin); err != nil {
			return false, err
		}
		if user.Flagged {
			if err := s.signOutUnlessPaid(ctx, user.PersonID); err != nil {
				return false, err
			}
		}
		return user.Flagged, s.Outbox.ToLearner(ctx, user, notify.Say(user.Language.HTML("notice.deleted")))
	})
}

// signOutUnlessPaid ends a flagged person's sessions, on all their accounts, if
// signing in would not give them a new one.
func (s *Service) signOutUnlessPaid(ctx context.Context, personID string) error {
	if paid, err := s.Store.HasEverPaid(ctx, personID); paid || err != nil {
		return err
	}
	accounts, err := s.Store.Accounts(ctx, personID)
	for _, account := range accounts {
		if _, err := s.Sessions.EndAll(ctx, account.ID, "", store.EndFlagged); err != nil {
			return err
		}
	}
	return err
}

// remember writes the permanent record. Only proven identities go into it:
// otherwise typing a stranger's phone would saddle them with one's own flag.
func (s *Service) remember(ctx context.Context, user *store.User, deletion *store.Deletion) (err error) {
	for mark, proven := range map[string]bool{
		s.telegramMark(user.TelegramID): user.HasTelegram(),
		s.mark("google", user.GoogleID): user.GoogleID != "",
		s.mark("phone", user.Phone):     user.PhoneVerified,
		s.mark("email", user.Email):     user.EmailVerified,
	} {
		if !proven {
			continue
		}
		if err := s.Store.MarkIdentity(ctx, mark, user.ID); err != nil {
			return err
		}
	}
	if deletion.Usage, err = s.Store.Usages(ctx, user.PersonID, recordedReadings); err != nil {
		return err
	}
	return s.Store.RecordDeletion(ctx, deletion)
}

// shut marks an account deleted, and ends its sessions and renewals.
func (s *Service) shut(ctx context.Context, userID string, origin store.Origin) (*store.User, error) {
	if _, err := s.Store.UpdateUser(ctx, userID, origin, func(u *store.User) { u.DeletedAt = new(s.Clock.Now()) }); err != nil {
		return nil, err
	}
	user, err := s.Sessions.EndAll(ctx, userID, "", store.EndDeleted)
	if err != nil {
		return nil, err
	}
	if err := s.Store.Audit(ctx, origin, "account.deleted", userID, ""); err != nil {
		return nil, err
	}
	return user, s.Deleted.Fire(ctx, user)
}

// Restore brings back a deleted account whose owner has proven it theirs.
func (s *Service) Restore(ctx context.Context, user *store.User, origin store.Origin) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		if err := s.Store.UpdatePerson(ctx, user.PersonID, origin, func(u *store.User) { u.RecreationCount++ }); err != nil {
			return nil, err
		}
		if err := s.announce(ctx, user, origin, "account.restored"); err != nil {
			return nil, err
		}
		return s.Store.UpdateUser(ctx, user.ID, origin, func(u *store.User) { u.DeletedAt = nil })
	})
}

// Erase anonymises an account for a legal demand, along with its owner's deleted
// accounts, and returns their ids. Payments and grants stay, under the bare id.
func (s *Service) Erase(ctx context.Context, user *store.User, origin store.Origin) (erased []string, err error) {
	err = s.Store.Tx(ctx, func(ctx context.Context) error {
		accounts, err := s.Store.Accounts(ctx, user.PersonID)
		if err != nil {
			return err
		}
		for _, account := range accounts {
			if account.ID != user.ID && !account.IsDeleted() {
				continue
			}
			if err := s.erase(ctx, &account, origin); err != nil {
				return err
			}
			erased = append(erased, account.ID)
		}
		return nil
	})
	return erased, err
}

func (s *Service) erase(ctx context.Context, user *store.User, origin store.Origin) (err error) {
	if !user.IsDeleted() {
		if user, err = s.shut(ctx, user.ID, origin); err != nil {
			return err
		}
	}
	if err := s.Erasing.Fire(ctx, user); err != nil {
		return err
	}
	if err := s.Store.AnonymiseUser(ctx, user); err != nil {
		return err
	}
	return s.Store.Audit(ctx, origin, "account.erased", user.ID, "")
}
