package store

import (
	"context"
	"time"
)

// AuditEntry is one thing that was done, by a learner, an admin or the school.
type AuditEntry struct {
	ID int64
	// UserID is the account concerned, if there is one.
	UserID string
	// Action is a dotted name such as "device.removed". The sentence
	// "audit.<action>" describes it.
	Action string
	Detail string
	Origin
	CreatedAt time.Time
}

// Audit records an action, as part of the transaction that performs it.
func (s *Store) Audit(ctx context.Context, origin Origin, action, userID, detail string) error {
	return s.write(ctx).Create(&AuditEntry{UserID: userID, Action: action, Detail: detail, Origin: origin}).Error
}

// AuditEntries returns an account's latest entries, newest first: of the given
// actions, or of all. A negative limit means no limit.
func (s *Store) AuditEntries(ctx context.Context, userID string, limit int, actions ...string) ([]AuditEntry, error) {
	query := s.read(ctx).Where("user_id = ?", userID).Order("id DESC").Limit(limit)
	if len(actions) > 0 {
		query = query.Where("action IN ?", actions)
	}
	return all[AuditEntry](query)
}
