package store

import (
	"context"
	"time"
)

// ResetOutcome is how one step of a password reset ended. The sentence
// "reset.outcome.<outcome>" describes it.
type ResetOutcome string

// The outcomes.
const (
	ResetRequested    ResetOutcome = "requested"
	ResetUnknownPhone ResetOutcome = "unknown_phone"
	// ResetUnreachable is a request for an account that has no Telegram, or is deleted.
	ResetUnreachable ResetOutcome = "unreachable"
	ResetThrottled   ResetOutcome = "throttled"
	ResetWrongCode   ResetOutcome = "wrong_code"
	ResetDone        ResetOutcome = "done"
)

// ResetAttempt is one line of the log of password resets.
type ResetAttempt struct {
	ID int64
	// UserID is empty when no account was concerned.
	UserID    string
	Outcome   ResetOutcome
	Address   string
	Device    string
	CreatedAt time.Time
}

// RecordResetAttempt adds to the log.
func (s *Store) RecordResetAttempt(ctx context.Context, attempt *ResetAttempt) error {
	return s.write(ctx).Create(attempt).Error
}

// ResetAttempts returns an account's latest attempts, newest first. A negative limit means no limit.
func (s *Store) ResetAttempts(ctx context.Context, userID string, limit int) ([]ResetAttempt, error) {
	return all[ResetAttempt](s.read(ctx).Where("user_id = ?", userID).Order("id DESC").Limit(limit))
}
