package bot

import (
	"context"

	"github.com/darsxona/darsxona/internal/checkin"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
)

// Checkins is the buttons under the daily reminder.
type Checkins struct {
	Bot      *Bot
	Checkins *checkin.Service
	Sessions *session.Service
}

// Register adds the buttons to the bot.
func (c *Checkins) Register() { c.Bot.Button(checkin.Action, c.pressed) }

func (c *Checkins) pressed(ctx context.Context, r *Request) error {
	user, err := r.Account()
	if err != nil {
		return err
	}
	if r.Args == checkin.Stop {
		if err := c.Checkins.SetReminder(ctx, user, false); err != nil {
			return err
		}
		return r.Show(ctx, notify.Say(r.Lang.HTML("checkin.stopped")))
	}
	if err := c.Sessions.Standing(user); err != nil {
		return err
	}
	diary, err := c.Checkins.CheckIn(ctx, user.ID, checkin.Entry{})
	if err != nil {
		return err
	}
	return r.Show(ctx, notify.Say("🔥 "+r.Lang.HTML("shop.checkin.streak", "Days", i18n.M("count.days", "Count", diary.Streak))))
}
