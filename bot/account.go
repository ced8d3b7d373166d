package bot

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tgauth"
)

const (
	linkAction      = "link"
	cancelAction    = "cancel"
	languageAction  = "language"
	takePhoneAction = "take_phone"
)

// Accounts is the bot's side of an account: linking, the phone, resets and "Not me".
type Accounts struct {
	Bot      *Bot
	Accounts *account.Service
}

// Register adds the commands to the bot.
func (a *Accounts) Register() {
	b := a.Bot
	b.Command(
		Command{Name: "link", Handle: a.link},
		Command{Name: "reset", Handle: a.reset},
		Command{Name: "language", Handle: offerLanguages},
	)
	b.Start("link", a.askBeforeLinking)
	b.Start("reset", func(ctx context.Context, r *Request) error { return r.Say(ctx, r.Lang.HTML("bot.ready_for_reset")) })
	b.Button(linkAction, a.link)
	b.Button(cancelAction, func(ctx context.Context, r *Request) error {
		return r.Show(ctx, notify.Say(r.Lang.HTML("bot.cancelled")))
	})
	b.Button(languageAction, a.setLanguage)
	b.Button(takePhoneAction, a.takePhone)
	b.Button(device.NotMeAction, a.notMe)
	b.On(func(r *Request) bool { return r.Private() && r.Update.Message != nil && r.Message.Contact != nil }, a.contact)
	b.On(func(r *Request) bool {
		return r.Private() && account.LooksLikeLinkCode(r.Text()) && r.Message.ReplyToMessage == nil
	}, func(ctx context.Context, r *Request) error {
		r.Args = r.Text()
		return a.link(ctx, r)
	})
}

// link says nothing on success: the rules tell the chat which account it now has.
func (a *Accounts) link(ctx context.Context, r *Request) error {
	if r.Args == "" {
		return r.Say(ctx, r.Lang.HTML("bot.link_usage", "URL", a.Bot.Config.Link("/settings")))
	}
	_, err := a.Accounts.LinkByCode(ctx, r.Profile(), r.Args, r.Origin())
	return err
}

// askBeforeLinking names the account first, since anyone can send such a link.
func (a *Accounts) askBeforeLinking(ctx context.Context, r *Request) error {
	user, err := a.Accounts.PreviewLink(ctx, r.Sender.ID, r.Args)
	if err != nil {
		return err
	}
	return r.Say(ctx, r.Lang.HTML("bot.link_question", "Account", account.Label(user)),
		notify.Action(r.Lang.T("bot.link_yes"), linkAction, text.Code(r.Args)),
		notify.Action(r.Lang.T("bot.link_no"), cancelAction, ""))
}

func (a *Accounts) reset(ctx context.Context, r *Request) error {
	user, err := r.Account()
	if err != nil {
		return fault.ErrNotFound.Saying(i18n.M("bot.reset_unlinked"))
	}
	return a.Accounts.ResetFromBot(ctx, user)
}

func (a *Accounts) notMe(ctx context.Context, r *Request) error {
	user, err := r.Account()
	if err != nil {
		return err
	}
	if _, err := a.Accounts.Disown(ctx, user.ID, r.Args, r.Origin()); err != nil {
		return err
	}
	return r.Show(ctx, notify.Say(r.Lang.HTML("bot.secured")))
}

// contact makes an account if need be: a learner whose access waits under their
// phone may share it before ever opening the Mini App.
func (a *Accounts) contact(ctx context.Context, r *Request) error {
	// The update is one transaction, and finding the sender's account locks it.
	if err := a.Accounts.Store.LockIdentities(ctx); err != nil {
		return err
	}
	user, _, err := a.Accounts.ForTelegram(ctx, r.Profile(), r.Origin())
	if err != nil {
		return err
	}
	if user.IsDeleted() {
		return account.ErrDeleted
	}
	if err := a.Accounts.Sessions.Standing(user); err != nil {
		return err
	}
	contact := tgauth.Contact{UserID: r.Message.Contact.UserID, Phone: r.Message.Contact.PhoneNumber}
	outcome, err := a.Accounts.ShareContact(ctx, user, contact, false, r.Origin())
	switch {
	case errors.Is(err, account.ErrContactInUse):
		key, err := a.Accounts.HoldContact(ctx, user, contact)
		if err != nil {
			return err
		}
		return r.Say(ctx, r.Lang.HTML("bot.phone_in_use"),
			notify.Button{Label: r.Lang.T("bot.phone_link"), MiniApp: a.Bot.Config.Link(MiniAppPath)},
			notify.Action(r.Lang.T("bot.phone_take"), takePhoneAction, key))
	case err != nil || outcome == account.ContactCodeSent:
		return err
	}
	return r.Reply(ctx, notify.Message{Text: r.Lang.HTML("bot.phone_proven"), HideKeyboard: true})
}

func (a *Accounts) takePhone(ctx context.Context, r *Request) error {
	user, err := r.Account()
	if err != nil {
		return err
	}
	if err := a.Accounts.TakeContact(ctx, user, r.Args, r.Origin()); err != nil {
		return err
	}
	return r.Show(ctx, notify.Say(r.Lang.HTML("bot.phone_proven")))
}

func offerLanguages(ctx context.Context, r *Request) error {
	var buttons []notify.Button
	for _, lang := range i18n.Languages() {
		buttons = append(buttons, notify.Action(lang.Name(), languageAction, string(lang)))
	}
	return r.Say(ctx, r.Lang.HTML("bot.choose_language"), buttons...)
}

func (a *Accounts) setLanguage(ctx context.Context, r *Request) error {
	lang, known := i18n.Parse(r.Args)
	if !known {
		return fault.ErrInvalidInput
	}
	if err := a.Accounts.SetLanguage(ctx, r.ChatID, r.User, lang); err != nil {
		return err
	}
	return r.Show(ctx, notify.Say(lang.HTML("bot.language_set")))
}
