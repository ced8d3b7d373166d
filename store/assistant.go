package store

import (
	"context"
	"slices"
	"time"
)

// ChatRole is who wrote a message in the shop's chat.
type ChatRole string

// The roles.
const (
	ChatLearner   ChatRole = "learner"
	ChatAssistant ChatRole = "assistant"
	ChatStaff     ChatRole = "staff"
)

// ChatMessage is a line of a learner's chat in the shop.
type ChatMessage struct {
	ID        int64     `json:"-"`
	UserID    string    `json:"-"`
	Role      ChatRole  `json:"role"`
	Text      string    `json:"text"`
	CreatedAt time.Time `json:"createdAt"`
}

// AddChatMessages appends to a chat.
func (s *Store) AddChatMessages(ctx context.Context, messages ...ChatMessage) error {
	return s.write(ctx).Create(&messages).Error
}

// ChatMessages returns the end of an account's chat, oldest first. A negative limit means no limit.
func (s *Store) ChatMessages(ctx context.Context, userID string, limit int) ([]ChatMessage, error) {
	messages, err := all[ChatMessage](s.read(ctx).Where("user_id = ?", userID).Order("id DESC").Limit(limit))
	slices.Reverse(messages)
	return messages, err
}

// EraseChat blanks an account's chat.
func (s *Store) EraseChat(ctx context.Context, userID string) error {
	return s.write(ctx).Model(&ChatMessage{}).Where("user_id = ?", userID).Update("text", "").Error
}

// UsedSince adds up a daily meter's readings from m's day on.
func (s *Store) UsedSince(ctx context.Context, m Meter) (int, error) {
	var used int
	err := s.read(ctx).Raw(`SELECT CAST(COALESCE(SUM(used), 0) AS BIGINT) FROM usages WHERE person_id = ? AND meter = ? AND period >= ?`,
		m.PersonID, m.Name, m.Period).Scan(&used).Error
	return used, err
}
