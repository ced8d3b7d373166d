// Package notify queues what the bot has to say. A message is a row written in
// the transaction of its cause, so it is neither lost nor sent for a change that
// was rolled back. The bot's sender delivers the rows.
package notify

import (
	"cmp"
	"context"
	"net/url"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/store"
)

const (
	sealPurpose     = "outgoing message"
	botNameProperty = "bot.username"
)

// Outbox queues messages.
type Outbox struct {
	store  *store.Store
	keys   *secret.Keyring
	clock  clock.Clock
	config *config.Config
	queued chan struct{}
}

// NewOutbox returns the outbox.
func NewOutbox(s *store.Store, keys *secret.Keyring, c clock.Clock, cfg *config.Config) *Outbox {
	return &Outbox{store: s, keys: keys, clock: c, config: cfg, queued: make(chan struct{}, 1)}
}

// Send queues a message to a chat. It is stored sealed, as it may hold a code or a link.
func (o *Outbox) Send(ctx context.Context, chatID int64, message Message) error {
	sealed, err := o.keys.Seal(sealPurpose, message)
	if err != nil {
		return err
	}
	row := &store.OutgoingMessage{ChatID: chatID, Urgent: message.Urgent, Sealed: sealed}
	if message.Lifetime > 0 {
		row.ExpiresAt = new(o.clock.Now().Add(message.Lifetime))
	}
	if err := o.store.QueueMessage(ctx, row); err != nil {
		return err
	}
	store.AfterCommit(ctx, func() {
		select {
		case o.queued <- struct{}{}:
		default:
		}
	})
	return nil
}

// ToLearner queues a message to an account's Telegram, if it has one.
func (o *Outbox) ToLearner(ctx context.Context, user *store.User, message Message) error {
	if !user.HasTelegram() {
		return nil
	}
	return o.Send(ctx, user.TelegramID, message)
}

// ToAdmins queues a message to every admin, each in their own language, and to
// the staff chat if there is one.
func (o *Outbox) ToAdmins(ctx context.Context, compose func(i18n.Lang) Message) error {
	for _, chatID := range append([]int64{o.config.StaffChatID}, o.config.AdminIDs...) {
		if chatID == 0 {
			continue
		}
		lang, err := o.Language(ctx, chatID, "")
		if err != nil {
			return err
		}
		if err := o.Send(ctx, chatID, compose(lang)); err != nil {
			return err
		}
	}
	return nil
}

// Rewrite edits every delivered message with a tag.
func (o *Outbox) Rewrite(ctx context.Context, tag string, compose func(i18n.Lang) Message) error {
	sent, err := o.store.SentMessages(ctx, tag)
	if err != nil {
		return err
	}
	for _, earlier := range sent {
		lang, err := o.Language(ctx, earlier.ChatID, "")
		if err != nil {
			return err
		}
		message := compose(lang)
		message.Edit = earlier.MessageID
		if err := o.Send(ctx, earlier.ChatID, message); err != nil {
			return err
		}
	}
	return nil
}

// Language returns the language to use in a chat: that of its account, or the
// one last used there, or the Telegram client's tag, or the school's.
func (o *Outbox) Language(ctx context.Context, chatID int64, clientTag string) (i18n.Lang, error) {
	user, err := store.Optional(o.store.UserByTelegramID(ctx, chatID))
	if err != nil {
		return "", err
	}
	if user != nil {
		return user.Language, nil
	}
	chat, err := o.store.Chat(ctx, chatID)
	return cmp.Or(chat.Language, i18n.Match(clientTag, o.config.DefaultLanguage)), err
}

// Reaches reports whether the bot can write to an account, as far as is known.
func (o *Outbox) Reaches(ctx context.Context, user *store.User) (bool, error) {
	if !user.HasTelegram() {
		return false, nil
	}
	chat, err := o.store.Chat(ctx, user.TelegramID)
	return !chat.Unreachable, err
}

// Queued signals that this process has committed a message.
func (o *Outbox) Queued() <-chan struct{} { return o.queued }

// Open unseals a queued message.
func (o *Outbox) Open(row store.OutgoingMessage) (Message, error) {
	var message Message
	err := o.keys.Open(sealPurpose, row.Sealed, &message)
	return message, err
}

// SetBotName remembers the bot's username, so that pages can link to the bot
// even when Telegram is down at start-up.
func (o *Outbox) SetBotName(ctx context.Context, username string) error {
	return o.store.SetProperty(ctx, botNameProperty, username)
}

// BotName returns the bot's username, which is empty until Telegram has been reached once.
func (o *Outbox) BotName(ctx context.Context) (string, error) {
	return o.store.Property(ctx, botNameProperty)
}

// BotLink returns a link that opens the bot with a /start parameter, or "" while
// the bot's name is unknown.
func (o *Outbox) BotLink(ctx context.Context, start string) (string, error) {
	name, err := o.BotName(ctx)
	if name == "" {
		return "", err
	}
	return "https://t.me/" + name + "?start=" + url.QueryEscape(start), nil
}
