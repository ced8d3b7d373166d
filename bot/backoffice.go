package bot

import (
	"context"

	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
)

// BackOffice is the command that takes an admin to the staff's pages.
type BackOffice struct {
	Bot  *Bot
	Auth *auth.Service
}

// Register adds /admin, and the deep link by which the sign-in page asks for it.
func (o *BackOffice) Register() {
	o.Bot.Command(Command{Name: "admin", Admin: true, Handle: o.sendLink})
	o.Bot.Start("admin", func(ctx context.Context, r *Request) error {
		if !r.IsAdmin {
			return notUnderstood(ctx, r)
		}
		return o.sendLink(ctx, r)
	})
}

// sendLink writes to the admin's own chat, even when asked in a group.
func (o *BackOffice) sendLink(ctx context.Context, r *Request) error {
	link, err := o.Auth.StaffURL(ctx, r.Profile())
	if err != nil {
		return err
	}
	lifetime := o.Bot.Config.HandoffTTL
	message := notify.Say(
		r.Lang.HTML("admin.bot.link", "Minutes", i18n.Minutes(lifetime)),
		notify.Button{Label: r.Lang.T("admin.bot.open"), URL: link},
	)
	message.Private, message.Urgent, message.Lifetime = true, true, lifetime
	if err := o.Bot.Outbox.Send(ctx, r.Sender.ID, message); err != nil || r.Private() {
		return err
	}
	return r.Say(ctx, r.Lang.HTML("admin.bot.sent_privately"))
}
