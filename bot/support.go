package bot

import (
	"context"
	"strings"

	"github.com/darsxona/darsxona/internal/assistant"
	"github.com/darsxona/darsxona/store"
)

// Support carries questions to the admins and their answers back. Both sides
// go on by replying to the message that they got.
type Support struct {
	Bot       *Bot
	Assistant *assistant.Service
}

// Register adds the commands to the bot.
func (s *Support) Register() {
	s.Bot.Command(
		Command{Name: "support", Handle: s.command("support.how")},
		Command{Name: "paysupport", Handle: s.command("support.how_payments")},
	)
	s.Bot.On(func(r *Request) bool {
		if strings.TrimSpace(r.Text()) == "" || !r.Private() && !r.IsAdmin {
			return false
		}
		quoted := r.Message.ReplyToMessage
		return quoted != nil && strings.HasPrefix(quoted.Text, assistant.Mark)
	}, s.reply)
}

func (s *Support) command(how string) Handler {
	return func(ctx context.Context, r *Request) error {
		if r.Args == "" {
			return r.Reply(ctx, assistant.Marked(r.Lang, how))
		}
		return s.pass(ctx, r, r.Args)
	}
}

func (s *Support) reply(ctx context.Context, r *Request) error {
	question, err := store.Optional(s.Bot.Store.SentMessage(ctx, r.ChatID, r.Message.ReplyToMessage.ID))
	if err != nil {
		return err
	}
	if question != nil {
		if !r.IsAdmin {
			return notUnderstood(ctx, r) // they were an admin when the question came
		}
		relayed, err := s.Assistant.Relay(ctx, question.Tag, r.Text(), r.AdminOrigin())
		if err != nil {
			return err
		}
		if relayed {
			return r.Say(ctx, r.Lang.HTML("support.relayed"))
		}
	}
	if !r.Private() {
		return nil
	}
	return s.pass(ctx, r, r.Text())
}

func (s *Support) pass(ctx context.Context, r *Request, text string) error {
	inquiry := assistant.Inquiry{ChatID: r.ChatID, Name: r.Sender.FirstName, Text: text}
	if r.User != nil {
		inquiry.Name, inquiry.UserID = r.User.Name(), r.User.ID
	}
	if err := s.Assistant.Support(ctx, inquiry); err != nil {
		return err
	}
	return r.Say(ctx, r.Lang.HTML("support.passed"))
}
