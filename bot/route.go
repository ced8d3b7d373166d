package bot

import (
	"context"
	"strings"
	"unicode"

	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
)

// maxToast is Telegram's limit on the answer to a button.
const maxToast = 200

// dispatch runs a request's handler, and turns its refusal into an answer.
func (b *Bot) dispatch(ctx context.Context, r *Request) error {
	if err := b.noteChat(ctx, r); err != nil {
		return err
	}
	handle := b.route(r)
	if handle == nil {
		return nil
	}
	err := b.Store.Tx(ctx, func(ctx context.Context) error { return handle(ctx, r) })
	refusal, refused := fault.As(err)
	if !refused {
		return err
	}
	explanation := refusal.Message.In(r.Lang)
	if r.Update.CallbackQuery != nil {
		r.Toast(explanation)
		return nil
	}
	return r.Say(ctx, i18n.Escape(explanation))
}

// noteChat keeps track of whether, and in which language, the bot can write to a person.
func (b *Bot) noteChat(ctx context.Context, r *Request) error {
	if !r.Private() || r.Update.Subscription != nil {
		return nil
	}
	chat, err := b.Store.Chat(ctx, r.ChatID)
	if err != nil {
		return err
	}
	if chat.Language == "" {
		if err := b.Store.SetChatLanguage(ctx, r.ChatID, r.Lang); err != nil {
			return err
		}
	}
	member := r.Update.MyChatMember
	if blocked := member != nil && member.NewChatMember.Type == models.ChatMemberTypeBanned; blocked != chat.Unreachable {
		return b.Store.SetChatUnreachable(ctx, r.ChatID, blocked)
	}
	return nil
}

func (b *Bot) route(r *Request) Handler {
	if query := r.Update.CallbackQuery; query != nil {
		name, argument, _ := strings.Cut(query.Data, ":")
		r.Args = text.Clean(argument)
		if pressed := b.buttons[name]; pressed.admin && r.IsAdmin || !pressed.admin && r.Private() {
			return pressed.handle
		}
		return nil
	}
	if typed, isCommand := strings.CutPrefix(strings.TrimSpace(r.Text()), "/"); isCommand {
		return b.routeCommand(r, typed)
	}
	for _, rule := range b.rules {
		if rule.match(r) {
			return rule.handle
		}
	}
	if r.Private() && r.Text() != "" {
		return notUnderstood
	}
	return nil
}

func (b *Bot) routeCommand(r *Request, typed string) Handler {
	if at := strings.IndexFunc(typed, unicode.IsSpace); at >= 0 {
		typed, r.Args = typed[:at], text.CleanLines(typed[at:])
	}
	name, addressee, _ := strings.Cut(strings.ToLower(typed), "@")
	if own := b.username.Load(); addressee != "" && (own == nil || !strings.EqualFold(addressee, *own)) {
		return nil
	}

	var forLearners, forAdmins Handler
	for _, command := range b.commands {
		switch {
		case command.Name != name:
		case command.Admin && r.IsAdmin:
			forAdmins = command.Handle
		case !command.Admin && r.Private():
			forLearners = command.Handle
		}
	}
	link, argument, _ := strings.Cut(r.Args, "_")
	switch {
	case name == "start" && r.Private() && b.starts[link] != nil:
		r.Args = argument
		return b.starts[link]
	case forAdmins != nil && (forLearners == nil || r.Args != ""):
		return forAdmins
	case forLearners != nil:
		return forLearners
	case r.Private():
		// To a learner, an admin's command is as unknown as any other word.
		return notUnderstood
	default:
		return nil
	}
}

func notUnderstood(ctx context.Context, r *Request) error {
	return r.Say(ctx, r.Lang.HTML("bot.not_understood"))
}
