package bot

import (
	"context"

	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

var errNoAccount = fault.New(fault.NotFound, "NO_ACCOUNT")

// Request is an update with what is known of its sender.
type Request struct {
	Update *models.Update
	// Message is the message that was sent, or that carries the pressed button. It may be nil.
	Message *models.Message
	Sender  models.User
	ChatID  int64
	// Args is what follows a command, a deep link's name or a button's name.
	Args string
	Lang i18n.Lang
	// User is the account linked to the sender, deleted or not. It may be nil.
	User *store.User
	// IsAdmin is decided by the sender's id alone, on every update.
	IsAdmin bool

	outbox *notify.Outbox
	toast  string
}

// Private reports whether the request came from the sender's own chat with the bot.
func (r *Request) Private() bool { return r.ChatID == r.Sender.ID }

// Text returns what the sender typed, or "" if the update is not a text message.
func (r *Request) Text() string {
	if r.Update.Message == nil {
		return ""
	}
	return r.Update.Message.Text
}

// Account returns the sender's live account, or a refusal that says how to get one.
func (r *Request) Account() (*store.User, error) {
	if r.User == nil || r.User.IsDeleted() {
		return nil, errNoAccount
	}
	return r.User, nil
}

// Origin attributes a change to the sender as a learner.
func (r *Request) Origin() store.Origin { return store.ByUser("") }

// AdminOrigin attributes a change to the sender as an admin.
func (r *Request) AdminOrigin() store.Origin { return store.ByAdmin(r.Sender.ID, "") }

// Profile returns the sender as a proven Telegram user.
func (r *Request) Profile() tgauth.User {
	s := r.Sender
	return tgauth.User{ID: s.ID, FirstName: s.FirstName, LastName: s.LastName, Username: s.Username, Language: s.LanguageCode}
}

// Say answers in the request's chat, with each button on a row of its own.
func (r *Request) Say(ctx context.Context, text i18n.Markup, buttons ...notify.Button) error {
	return r.Reply(ctx, notify.Say(text, buttons...))
}

// Reply answers in the request's chat.
func (r *Request) Reply(ctx context.Context, message notify.Message) error {
	return r.outbox.Send(ctx, r.ChatID, message)
}

// Show is Reply, except that after a button it rewrites that button's message.
func (r *Request) Show(ctx context.Context, message notify.Message) error {
	if r.Update.CallbackQuery != nil && r.Message != nil {
		message.Edit = r.Message.ID
	}
	return r.Reply(ctx, message)
}

// Toast sets the brief note that a pressed button shows.
func (r *Request) Toast(text string) { r.toast = text }

// newRequest returns nil for an update that no person sent.
func (b *Bot) newRequest(ctx context.Context, update *models.Update) (*Request, error) {
	r := &Request{Update: update, outbox: b.Outbox}
	sender, chatID := participants(update)
	if sender == nil {
		return nil, nil
	}
	r.Sender, r.ChatID, r.IsAdmin = *sender, chatID, b.Config.IsAdmin(sender.ID)
	if r.Message = update.Message; update.CallbackQuery != nil {
		r.Message = update.CallbackQuery.Message.Message
	}

	var err error
	if r.User, err = store.Optional(b.Store.UserByTelegramID(ctx, sender.ID)); err != nil {
		return nil, err
	}
	r.Lang, err = b.Outbox.Language(ctx, sender.ID, sender.LanguageCode)
	return r, err
}

func participants(update *models.Update) (sender *models.User, chatID int64) {
	switch {
	case update.Message != nil:
		m := update.Message
		// A payment's service message may name the bot, or nobody, as its sender.
		if m.Chat.Type == models.ChatTypePrivate && (m.From == nil || m.From.ID != m.Chat.ID) {
			return &models.User{ID: m.Chat.ID, FirstName: m.Chat.FirstName}, m.Chat.ID
		}
		return m.From, m.Chat.ID
	case update.CallbackQuery != nil:
		query := update.CallbackQuery
		if m := query.Message.Message; m != nil {
			return &query.From, m.Chat.ID
		}
		if m := query.Message.InaccessibleMessage; m != nil {
			return &query.From, m.Chat.ID
		}
		return &query.From, query.From.ID
	case update.MyChatMember != nil:
		return &update.MyChatMember.From, update.MyChatMember.Chat.ID
	case update.Subscription != nil:
		return &update.Subscription.User, update.Subscription.User.ID
	default:
		return nil, 0
	}
}
