package store

import (
	"context"
	"time"
)

// Ruling is how an appeal ended. The sentence "appeal.ruling.<ruling>" names it.
type Ruling string

// The rulings.
const (
	RulingAccepted Ruling = "accepted"
	RulingRejected Ruling = "rejected"
	// RulingAnswered is an answer in words that changes nothing by itself.
	RulingAnswered Ruling = "answered"
)

// Appeal is someone's plea to the admins.
type Appeal struct {
	ID         int64
	TelegramID int64
	// UserID is empty when the sender's Telegram is linked to no account.
	UserID string
	// Sender is their name and username on Telegram.
	Sender     string
	Text       string
	CreatedAt  time.Time
	AnsweredAt *time.Time
	AnsweredBy string
	Ruling     Ruling
	Answer     string
}

// AddAppeal adds an appeal, and reports false if its sender has one open.
func (s *Store) AddAppeal(ctx context.Context, appeal *Appeal) (bool, error) {
	return insertOnce(s.write(ctx), appeal)
}

// SaveAppeal rewrites a locked appeal.
func (s *Store) SaveAppeal(ctx context.Context, appeal *Appeal) error {
	return s.write(ctx).Save(appeal).Error
}

// Appeal returns one appeal.
func (s *Store) Appeal(ctx context.Context, id int64) (*Appeal, error) {
	return one[Appeal](s.read(ctx).Where("id = ?", id))
}

// LockAppeal returns an appeal and holds it until the transaction ends.
func (s *Store) LockAppeal(ctx context.Context, id int64) (*Appeal, error) {
	return one[Appeal](s.locking(ctx).Where("id = ?", id))
}

// LockOpenAppeal is LockAppeal for a sender's unanswered appeal.
func (s *Store) LockOpenAppeal(ctx context.Context, telegramID int64) (*Appeal, error) {
	return one[Appeal](s.locking(ctx).Where("telegram_id = ? AND answered_at IS NULL", telegramID))
}

// CountAppeals returns how many appeals a sender has made after the given time.
func (s *Store) CountAppeals(ctx context.Context, telegramID int64, after time.Time) (int, error) {
	return count[Appeal](s.read(ctx).Where("telegram_id = ? AND created_at > ?", telegramID, after))
}

// Appeals returns a page of appeals, newest first, and how many match in all.
func (s *Store) Appeals(ctx context.Context, filter CaseFilter) ([]Appeal, int, error) {
	return cases[Appeal](s.read(ctx), filter, "answered_at IS NULL")
}
