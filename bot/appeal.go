package bot

import (
	"context"
	"strings"

	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/store"
)

// Appeals is the way back for anyone who is shut out: blocked, flagged, deleted,
// or without any account that their Telegram still opens.
type Appeals struct {
	Bot   *Bot
	Staff *staff.Service
}

// Register adds /appeal to the bot.
func (a *Appeals) Register() { a.Bot.Command(Command{Name: "appeal", Handle: a.appeal}) }

func (a *Appeals) appeal(ctx context.Context, r *Request) error {
	// What a blocked or flagged person wants goes without saying, so a tap on the
	// command is enough for them.
	shutOut := r.User != nil && (r.User.Flagged || r.User.IsBlocked(a.Bot.Clock.Now()))
	if r.Args == "" && !shutOut {
		return r.Say(ctx, r.Lang.HTML("appeal.how"))
	}
	plea := store.Appeal{TelegramID: r.Sender.ID, Sender: strings.TrimSpace(r.Sender.FirstName + " " + r.Sender.LastName), Text: r.Args}
	if r.Sender.Username != "" {
		plea.Sender += " @" + r.Sender.Username
	}
	if r.User != nil {
		plea.UserID = r.User.ID
	}
	if err := a.Staff.Appeal(ctx, plea); err != nil {
		return err
	}
	return r.Say(ctx, r.Lang.HTML("appeal.received"))
}
