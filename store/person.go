package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// ofPerson matches the rows, in a table with user_id, of all of a person's accounts.
const ofPerson = "user_id IN (SELECT id FROM users WHERE person_id = ?)"

// Accounts returns every account that a person has had, oldest first.
func (s *Store) Accounts(ctx context.Context, personID string) ([]User, error) {
	return all[User](s.read(ctx).Where("person_id = ?", personID).Order("created_at, id"))
}

// UpdatePerson applies edit to every account of a person. Blocks and flags are
// set this way, so that moving to another account does not shed them.
func (s *Store) UpdatePerson(ctx context.Context, personID string, origin Origin, edit func(*User)) error {
	return s.Tx(ctx, func(ctx context.Context) error {
		accounts, err := s.Accounts(ctx, personID)
		if err != nil {
			return err
		}
		for _, account := range accounts {
			if _, err := s.UpdateUser(ctx, account.ID, origin, edit); err != nil {
				return err
			}
		}
		return nil
	})
}

// identitiesLock names a PostgreSQL advisory lock. Any number would do.
const identitiesLock = 0x64617273_69647300

// LockIdentities makes transactions take turns at moving a phone, e-mail or
// Telegram id between accounts. Each locks one account before it knows which
// others it needs, so two at once could deadlock. Call it before locking any
// account. On SQLite the transaction already holds the only write lock.
func (s *Store) LockIdentities(ctx context.Context) error {
	db := s.locking(ctx)
	if s.engine != Postgres {
		return db.Error
	}
	return db.Exec("SELECT pg_advisory_xact_lock(?)", int64(identitiesLock)).Error
}

// IdentityMark is the keyed hash of a Telegram id, phone, e-mail or Google id
// that an account has left behind.
type IdentityMark struct {
	Hash   string
	UserID string
}

// MarkIdentity remembers that an account held an identity.
func (s *Store) MarkIdentity(ctx context.Context, hash, userID string) error {
	_, err := insertOnce(s.write(ctx), &IdentityMark{Hash: hash, UserID: userID})
	return err
}

// UsersByMark returns the accounts that have left an identity behind.
func (s *Store) UsersByMark(ctx context.Context, hash string) ([]User, error) {
	return all[User](s.read(ctx).Where("id IN (SELECT user_id FROM identity_marks WHERE hash = ?)", hash).Order("created_at, id"))
}

// Deletion is the permanent record of one deletion of an account.
type Deletion struct {
	ID        int64
	UserID    string
	Reason    string
	Address   string
	Tier      tier.Tier
	Usage     []Usage `gorm:"serializer:json"`
	CreatedAt time.Time
}

// RecordDeletion adds to the permanent record.
func (s *Store) RecordDeletion(ctx context.Context, deletion *Deletion) error {
	return s.write(ctx).Create(deletion).Error
}

// Deletions returns a person's deletions, newest first.
func (s *Store) Deletions(ctx context.Context, personID string) ([]Deletion, error) {
	return all[Deletion](s.read(ctx).Where(ofPerson, personID).Order("id DESC"))
}
