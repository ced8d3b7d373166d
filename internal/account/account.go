// Package account keeps who a learner is: their ways in, their proven contacts,
// and the record that follows a person from one account to the next.
package account

import (
	"context"
	"strconv"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/event"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/mail"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// Refusals about an account.
var (
	ErrAlreadyRegistered  = fault.New(fault.Conflict, "ALREADY_REGISTERED")
	ErrInvalidCredentials = fault.New(fault.Unauthenticated, "INVALID_CREDENTIALS")
)

// Service keeps the accounts.
type Service struct {
	Store     *store.Store
	Keys      *secret.Keyring
	Clock     clock.Clock
	Config    *config.Config
	Outbox    *notify.Outbox
	Attempts  *attempt.Limiter
	Codes     *otp.Service
	Passwords *password.Hasher
	Devices   *device.Service
	Sessions  *session.Service
	Access    *access.Service
	// Mail is nil without SMTP. Then an e-mail is only a login name.
	Mail *mail.Sender

	// PhoneChanged fires when an account's phone is replaced, or taken from it
	// by someone who proved it.
	PhoneChanged event.Hook[PhoneChange]
	// Deleted fires when an account is deleted, by its owner or by erasure.
	Deleted event.Hook[*store.User]
	// Exporting lets each subject add its part to a learner's copy of their data.
	Exporting event.Hook[*Export]
	// Erasing asks each subject to anonymise what it holds of an account.
	Erasing event.Hook[*store.User]
}

// PhoneChange is the loss of a phone. User is the account as it is now.
type PhoneChange struct {
	User *store.User
	Old  string
	// TakenBy is the account that proved the phone, if that is how it was lost.
	TakenBy *store.User
}

// mark is the keyed hash of an identity, by which a person is known again.
func (s *Service) mark(kind, identity string) string { return s.Keys.Hash("identity", kind, identity) }

func (s *Service) telegramMark(id int64) string { return s.mark("telegram", strconv.FormatInt(id, 10)) }

// lockClaimant locks an account that may go on to take an identity from another.
func (s *Service) lockClaimant(ctx context.Context, userID string) (*store.User, error) {
	if err := s.Store.LockIdentities(ctx); err != nil {
		return nil, err
	}
	return s.Store.LockUser(ctx, userID)
}

// inherit joins an account to every person who has left this identity behind.
func (s *Service) inherit(ctx context.Context, user *store.User, mark string) (*store.User, error) {
	earlier, err := s.Store.UsersByMark(ctx, mark)
	if err != nil {
		return nil, err
	}
	for _, other := range earlier {
		if user, err = s.join(ctx, user, &other); err != nil {
			return nil, err
		}
	}
	return user, nil
}

// join makes one person of two accounts' owners. They share used quota,
// offences and deletions from then on, and the harsher of their standings.
// Purchases stay where they are.
func (s *Service) join(ctx context.Context, user, other *store.User) (*store.User, error) {
	if user.PersonID == other.PersonID {
		return user, nil
	}
	if err := s.Store.MoveUsage(ctx, other.PersonID, user.PersonID); err != nil {
		return nil, err
	}
	now, blocked := s.Clock.Now(), user
	if other.Banned || !user.Banned && other.IsBlocked(now) && !user.IsBlocked(*other.BlockedUntil) {
		blocked = other
	}
	first := user.FirstRegisteredAt
	if other.FirstRegisteredAt.Before(first) {
		first = other.FirstRegisteredAt
	}
	recreations := user.RecreationCount + other.RecreationCount
	if other.IsDeleted() {
		recreations++
	}
	share := func(u *store.User) {
		u.PersonID, u.FirstRegisteredAt, u.RecreationCount = user.PersonID, first, recreations
		u.Flagged = user.Flagged || other.Flagged
		u.Banned, u.BlockedUntil, u.BlockReason = blocked.Banned, blocked.BlockedUntil, blocked.BlockReason
	}
	for _, personID := range []string{user.PersonID, other.PersonID} {
		if err := s.Store.UpdatePerson(ctx, personID, store.BySystem(), share); err != nil {
			return nil, err
		}
	}
	if user.Flagged || other.Flagged {
		if err := s.signOutUnlessPaid(ctx, user.PersonID); err != nil {
			return nil, err
		}
	}
	if err := s.Store.Audit(ctx, store.BySystem(), "account.inherited", user.ID, other.ID); err != nil {
		return nil, err
	}
	return s.Store.User(ctx, user.ID)
}
