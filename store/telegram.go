package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
)

// Chat is what the bot knows of a Telegram chat, with or without an account.
type Chat struct {
	ID       int64 `gorm:"autoIncrement:false"`
	Language i18n.Lang
	// Unreachable says that the person has blocked the bot, or never started it.
	Unreachable bool
}

// Chat returns what is known of a chat, which may be nothing but its id.
func (s *Store) Chat(ctx context.Context, id int64) (Chat, error) {
	chat := Chat{ID: id}
	err := s.read(ctx).Limit(1).Find(&chat).Error
	return chat, err
}

// SetChatLanguage remembers the language chosen in a chat.
func (s *Store) SetChatLanguage(ctx context.Context, id int64, lang i18n.Lang) error {
	return upsert(s.write(ctx), &Chat{ID: id, Language: lang}, "id", "language")
}

// SetChatUnreachable remembers whether the bot can write to a chat.
func (s *Store) SetChatUnreachable(ctx context.Context, id int64, unreachable bool) error {
	return upsert(s.write(ctx), &Chat{ID: id, Unreachable: unreachable}, "id", "unreachable")
}

// OutgoingMessage is a message that Telegram has not accepted yet.
type OutgoingMessage struct {
	ID        int64
	ChatID    int64
	Urgent    bool
	Sealed    string
	ExpiresAt *time.Time
	CreatedAt time.Time
}

// QueueMessage adds a message to the outbox.
func (s *Store) QueueMessage(ctx context.Context, message *OutgoingMessage) error {
	return s.write(ctx).Create(message).Error
}

// NextMessages returns the head of the outbox, urgent messages first, passing
// over the given chats.
func (s *Store) NextMessages(ctx context.Context, skipChats []int64, limit int) ([]OutgoingMessage, error) {
	query := s.read(ctx).Order("urgent DESC, id").Limit(limit)
	if len(skipChats) > 0 {
		query = query.Where("chat_id NOT IN ?", skipChats)
	}
	return all[OutgoingMessage](query)
}

// CountQueuedMessages returns the length of the outbox.
func (s *Store) CountQueuedMessages(ctx context.Context) (int, error) {
	return count[OutgoingMessage](s.read(ctx))
}

// DeleteMessage takes a message out of the outbox.
func (s *Store) DeleteMessage(ctx context.Context, id int64) error {
	return s.write(ctx).Delete(&OutgoingMessage{ID: id}).Error
}

// DeleteChatMessages takes all of a chat's messages out of the outbox.
func (s *Store) DeleteChatMessages(ctx context.Context, chatID int64) error {
	return s.write(ctx).Where("chat_id = ?", chatID).Delete(&OutgoingMessage{}).Error
}

// SentMessage ties a delivered message to what it was about, so that it can be
// edited later and a reply to it understood.
type SentMessage struct {
	ChatID    int64
	MessageID int
	Tag       string
	CreatedAt time.Time
}

// RecordSentMessage remembers a tagged message.
func (s *Store) RecordSentMessage(ctx context.Context, message *SentMessage) error {
	_, err := insertOnce(s.write(ctx), message)
	return err
}

// SentMessages returns the delivered messages with a tag.
func (s *Store) SentMessages(ctx context.Context, tag string) ([]SentMessage, error) {
	return all[SentMessage](s.read(ctx).Where("tag = ?", tag).Order("chat_id, message_id"))
}

// SentMessage returns a delivered message, if it was tagged.
func (s *Store) SentMessage(ctx context.Context, chatID int64, messageID int) (*SentMessage, error) {
	return one[SentMessage](s.read(ctx).Where("chat_id = ? AND message_id = ?", chatID, messageID))
}

// FailedUpdate is an update from Telegram whose handling has failed.
type FailedUpdate struct {
	ID        int64 `gorm:"autoIncrement:false"`
	Failures  int
	Sealed    string
	CreatedAt time.Time
}

// RecordUpdateFailure counts one more failure of an update, and returns the count.
func (s *Store) RecordUpdateFailure(ctx context.Context, id int64, sealed string) (int, error) {
	var failures int
	err := s.write(ctx).Raw(`
		INSERT INTO failed_updates (id, failures, sealed, created_at) VALUES (?, 1, ?, ?)
		ON CONFLICT (id) DO UPDATE SET failures = failed_updates.failures + 1
		RETURNING failures`, id, sealed, s.clock.Now()).Scan(&failures).Error
	return failures, err
}

// FailedUpdate returns an update that has failed and not succeeded since.
func (s *Store) FailedUpdate(ctx context.Context, id int64) (*FailedUpdate, error) {
	return one[FailedUpdate](s.read(ctx).Where("id = ?", id))
}

// ForgetFailedUpdate removes the record of an update's failures, if there is one.
func (s *Store) ForgetFailedUpdate(ctx context.Context, id int64) error {
	return s.write(ctx).Where("id = ?", id).Delete(&FailedUpdate{}).Error
}
