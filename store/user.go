package store

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/secret"
)

// Provider is the way in by which an account was made.
type Provider string

// The providers.
const (
	ProviderTelegram Provider = "telegram"
	ProviderPassword Provider = "password"
	ProviderGoogle   Provider = "google"
)

// User is an account. An absent phone, e-mail or link is the zero value.
type User struct {
	// ID is short enough to read off a watermark.
	ID string
	// PersonID is shared by the accounts that one person has had. Quota,
	// offences, blocks and deletions belong to the person; purchases do not.
	PersonID  string
	Handle    string
	Provider  Provider
	FirstName string
	LastName  string
	// NameTyped protects the name from being overwritten by Telegram's.
	NameTyped        bool
	Phone            string
	PhoneVerified    bool
	Email            string
	EmailVerified    bool
	Address          string
	Language         i18n.Lang
	Currency         string
	PasswordHash     string
	TelegramID       int64
	TelegramUsername string
	GoogleID         string
	// Search is the folded name and username. The store maintains it.
	Search string
	// Epoch rises whenever all sessions are ended, which voids every link,
	// ticket and code issued before.
	Epoch int

	Trusted      bool
	Banned       bool
	BlockedUntil *time.Time
	// BlockReason is the id of a sentence, or an admin's own words.
	BlockReason string
	// EvidenceSince is the last unblocking, from which devices count afresh.
	EvidenceSince   *time.Time
	Flagged         bool
	RecreationCount int

	FirstRegisteredAt time.Time
	CreatedAt         time.Time
	LastSeenAt        time.Time
	DeletedAt         *time.Time
	// ClosedAt marks a deleted account that cannot be restored: it was retired
	// in favour of another, or erased.
	ClosedAt *time.Time
}

// Name is what to call the learner.
func (u *User) Name() string {
	return cmp.Or(strings.TrimSpace(u.FirstName+" "+u.LastName), u.Handle)
}

// Code is the account's id as watermarks show it.
func (u *User) Code() string { return strings.ToUpper(u.ID) }

// HasTelegram reports whether a Telegram account is linked.
func (u *User) HasTelegram() bool { return u.TelegramID != 0 }

// HasPassword reports whether a password is set.
func (u *User) HasPassword() bool { return u.PasswordHash != "" }

// IsDeleted reports whether the account is deleted, restorably or not.
func (u *User) IsDeleted() bool { return u.DeletedAt != nil }

// CanBeRestored reports whether the account is deleted, and its owner may have it back.
func (u *User) CanBeRestored() bool { return u.IsDeleted() && u.ClosedAt == nil }

// IsBlocked reports whether a permanent or a temporary block is in force.
func (u *User) IsBlocked(now time.Time) bool {
	return u.Banned || u.BlockedUntil != nil && now.Before(*u.BlockedUntil)
}

// newUserID starts with a letter, so that it is never taken for a phone or a Telegram id.
func newUserID() string { return secret.Pick(idAlphabet[10:], 1) + secret.Pick(idAlphabet, 9) }

// User returns an account, deleted or not.
func (s *Store) User(ctx context.Context, id string) (*User, error) {
	return one[User](s.read(ctx).Where("id = ?", id))
}

// LockUser returns an account and holds it until the transaction ends. It is
// the lock for everything that the account owns: devices, sessions and access.
func (s *Store) LockUser(ctx context.Context, id string) (*User, error) {
	return one[User](s.locking(ctx).Where("id = ?", id))
}

// The lookups below repeat the condition of their partial index, without which
// neither engine would use it, and so never match an absent value.

// UserByTelegramID returns the account that a Telegram id is linked to.
func (s *Store) UserByTelegramID(ctx context.Context, id int64) (*User, error) {
	return one[User](s.read(ctx).Where("telegram_id = ? AND telegram_id <> 0", id))
}

// UserByPhone returns the account that holds a phone, proven or not.
func (s *Store) UserByPhone(ctx context.Context, phone string) (*User, error) {
	return one[User](s.read(ctx).Where("phone = ? AND phone <> ''", phone))
}

// UserByEmail returns the account that holds an e-mail, proven or not.
func (s *Store) UserByEmail(ctx context.Context, email string) (*User, error) {
	return one[User](s.read(ctx).Where("email = ? AND email <> ''", email))
}

// UserByGoogleID returns the account that a Google id is linked to.
func (s *Store) UserByGoogleID(ctx context.Context, id string) (*User, error) {
	return one[User](s.read(ctx).Where("google_id = ? AND google_id <> ''", id))
}

// UsersByTelegramUsername returns the accounts last seen with a username.
// Usernames change hands, so there may be several.
func (s *Store) UsersByTelegramUsername(ctx context.Context, username string) ([]User, error) {
	return all[User](s.read(ctx).
		Where("LOWER(telegram_username) = ? AND telegram_username <> ''", strings.ToLower(username)).Order("last_seen_at DESC"))
}
