package assistant

import (
	"cmp"
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// Mark starts every message of the bot's that may be answered by replying to it.
const Mark = "📨"

const (
	// A question's tag says where its answer goes: to an account's chat in the shop, or to a Telegram chat.
	shopTag    = "question:"
	supportTag = "support:"

	// maxAnswer leaves room in one message for the heading.
	maxAnswer = 3500
)

// supportRule spares the admins a flood. Support is outside the quota: anyone must be able to reach it.
var supportRule = attempt.Rule{Max: 10, Window: time.Hour, Block: time.Hour}

// Marked returns a sentence as a message that may be replied to.
func Marked(lang i18n.Lang, id string, args ...any) notify.Message {
	return notify.Say(Mark + " " + lang.HTML(id, args...))
}

func (s *Service) askStaff(ctx context.Context, actor *session.Actor, question string) (Answer, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Answer, error) {
		user := actor.User
		unit, err := s.spend(ctx, user.ID, actor.Tier)
		if err != nil {
			return Answer{}, err
		}
		if err := s.Store.AddChatMessages(ctx, store.ChatMessage{UserID: user.ID, Role: store.ChatLearner, Text: question}); err != nil {
			return Answer{}, err
		}
		return Answer{Remaining: unit.remaining}, s.forward(ctx, shopTag+user.ID, user.Name(), user.ID, question)
	})
}

// Inquiry is a message for the staff from someone on Telegram, who need have no account.
type Inquiry struct {
	ChatID int64
	Name   string
	UserID string
	Text   string
}

// Support passes an inquiry to the admins.
func (s *Service) Support(ctx context.Context, in Inquiry) error {
	var form fault.Form
	in.Text = text.CleanLines(in.Text)
	if form.Limit("message", in.Text, MaxQuestion); form.Err() != nil {
		return form.Err()
	}
	chat := strconv.FormatInt(in.ChatID, 10)
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Attempts.Record(ctx, supportTag+chat, supportRule, true); err != nil {
			return err
		}
		return s.forward(ctx, supportTag+chat, in.Name, cmp.Or(in.UserID, chat), in.Text)
	})
}

func (s *Service) forward(ctx context.Context, tag, name, id, question string) error {
	return s.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message {
		message := Marked(lang, "support.question", "Name", name, "ID", id, "Text", question)
		message.Tag = tag
		return message
	})
}

// Relay delivers an admin's answer to whoever asked the question that the bot
// sent with this tag. It reports false if the tag is not a question's.
func (s *Service) Relay(ctx context.Context, tag, answer string, origin store.Origin) (bool, error) {
	userID, fromShop := strings.CutPrefix(tag, shopTag)
	chat, fromTelegram := strings.CutPrefix(tag, supportTag)
	if !fromShop && !fromTelegram {
		return false, nil
	}
	var form fault.Form
	answer = text.CleanLines(answer)
	if form.Limit("answer", answer, maxAnswer); form.Err() != nil {
		return true, form.Err()
	}
	return true, s.Store.Tx(ctx, func(ctx context.Context) error {
		if fromTelegram {
			chatID, err := strconv.ParseInt(chat, 10, 64)
			if err != nil {
				return err
			}
			return s.deliver(ctx, chatID, answer)
		}
		user, err := s.Store.User(ctx, userID)
		if err != nil {
			return err
		}
		if err := s.Store.AddChatMessages(ctx, store.ChatMessage{UserID: userID, Role: store.ChatStaff, Text: answer}); err != nil {
			return err
		}
		if err := s.Store.Audit(ctx, origin, "assistant.answered", userID, ""); err != nil || !user.HasTelegram() {
			return err
		}
		return s.deliver(ctx, user.TelegramID, answer)
	})
}

func (s *Service) deliver(ctx context.Context, chatID int64, answer string) error {
	lang, err := s.Outbox.Language(ctx, chatID, "")
	if err != nil {
		return err
	}
	return s.Outbox.Send(ctx, chatID, Marked(lang, "support.answer", "School", s.Config.SchoolName, "Text", answer))
}
