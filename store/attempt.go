package store

import (
	"context"
	"time"
)

// AttemptCounter remembers the recent tries at one guarded thing.
type AttemptCounter struct {
	Key          string      `gorm:"primaryKey"`
	Recent       []time.Time `gorm:"serializer:json"`
	BlockedUntil *time.Time
	ExpiresAt    time.Time
}

// AttemptCounter returns the counter for key, if there is one.
func (s *Store) AttemptCounter(ctx context.Context, key string) (*AttemptCounter, error) {
	return one[AttemptCounter](s.read(ctx).Where("key = ?", key))
}

// LockAttemptCounter returns the counter for key, new if need be, and makes
// other tries at it wait for the current transaction.
func (s *Store) LockAttemptCounter(ctx context.Context, key string) (*AttemptCounter, error) {
	// The update changes nothing, but locks a row that is already there.
	fresh := &AttemptCounter{Key: key, Recent: []time.Time{}, ExpiresAt: s.clock.Now()}
	if err := upsert(s.write(ctx), fresh, "key", "key"); err != nil {
		return nil, err
	}
	return one[AttemptCounter](s.locking(ctx).Where("key = ?", key))
}

// SaveAttemptCounter writes a locked counter back.
func (s *Store) SaveAttemptCounter(ctx context.Context, counter *AttemptCounter) error {
	return s.write(ctx).Save(counter).Error
}

// DeleteAttemptCounter forgets the tries at key.
func (s *Store) DeleteAttemptCounter(ctx context.Context, key string) error {
	return s.write(ctx).Where("key = ?", key).Delete(&AttemptCounter{}).Error
}

// Challenge is a code that has been asked for and not yet used.
type Challenge struct {
	// ID is the keyed hash of the request id that the client holds.
	ID      string
	Purpose string
	// Subject is whom the tries are counted against.
	Subject string
	// ClientKey is what else an answer must match.
	ClientKey string
	// CodeHash is empty while no code has been sent.
	CodeHash  string
	Sealed    string
	ExpiresAt time.Time
}

// SaveChallenge adds or rewrites a challenge.
func (s *Store) SaveChallenge(ctx context.Context, challenge *Challenge) error {
	return upsert(s.write(ctx), challenge, "id", "code_hash", "sealed", "expires_at")
}

// AddChallenge adds a challenge, and reports false if its id is taken.
func (s *Store) AddChallenge(ctx context.Context, challenge *Challenge) (bool, error) {
	return insertOnce(s.write(ctx), challenge)
}

// DeleteChallenges removes a subject's challenges of one purpose.
func (s *Store) DeleteChallenges(ctx context.Context, purpose, subject string) error {
	return s.write(ctx).Where("purpose = ? AND subject = ?", purpose, subject).Delete(&Challenge{}).Error
}

// Challenge returns a challenge that is still open.
func (s *Store) Challenge(ctx context.Context, id string) (*Challenge, error) {
	return one[Challenge](s.read(ctx).Where("id = ? AND expires_at > ?", id, s.clock.Now()))
}

// OpenChallenges returns a subject's open challenges, the latest to expire first.
func (s *Store) OpenChallenges(ctx context.Context, purpose, subject string) ([]Challenge, error) {
	return all[Challenge](s.read(ctx).
		Where("purpose = ? AND subject = ? AND expires_at > ?", purpose, subject, s.clock.Now()).Order("expires_at DESC"))
}

// SpendChallenge removes a challenge, and reports whether this call was the one that did.
func (s *Store) SpendChallenge(ctx context.Context, id string) (bool, error) {
	return changed(s.write(ctx).Where("id = ?", id).Delete(&Challenge{}))
}
