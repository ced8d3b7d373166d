// Package checkin is the daily check-in: a mark on each day that a learner shows
// up, with a streak to keep. Days are the school's, never the server's.
package checkin

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// Action names the reminder's buttons. The argument is empty to check in, and [Stop] for no more reminders.
const (
	Action = "checkin"
	Stop   = "stop"
)

const (
	maxNote     = 500
	monthLayout = "2006-01"
)

var moods = []string{"bad", "low", "okay", "good", "great"}

// Service keeps the check-ins.
type Service struct {
	Store  *store.Store
	Clock  clock.Clock
	Config *config.Config
	Outbox *notify.Outbox
}

// Entry is what a learner may add to a check-in.
type Entry struct {
	Mood string `json:"mood"`
	Note string `json:"note"`
}

// Diary is a learner's standing, and one month of their check-ins.
type Diary struct {
	Today    string          `json:"today"`
	Streak   int             `json:"streak"`
	Longest  int             `json:"longest"`
	Month    string          `json:"month"`
	Days     []store.Checkin `json:"days"`
	Reminder bool            `json:"reminder"`
}

// CheckIn marks today. Doing so again changes only the mood or note that it gives.
func (s *Service) CheckIn(ctx context.Context, userID string, entry Entry) (Diary, error) {
	var form fault.Form
	entry.Mood, entry.Note = text.Fold(entry.Mood), text.CleanLines(entry.Note)
	if entry.Mood != "" && !slices.Contains(moods, entry.Mood) {
		form.Reject("mood", i18n.M("field.mood"))
	}
	if form.Limit("note", entry.Note, maxNote); form.Err() != nil {
		return Diary{}, form.Err()
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Diary, error) {
		if err := s.mark(ctx, userID, entry); err != nil {
			return Diary{}, err
		}
		return s.Diary(ctx, userID, "")
	})
}

func (s *Service) mark(ctx context.Context, userID string, entry Entry) error {
	if _, err := s.Store.LockUser(ctx, userID); err != nil {
		return err
	}
	today := s.today()
	earlier, err := s.Store.Checkins(ctx, userID, today)
	if err != nil {
		return err
	}
	if len(earlier) > 0 {
		last := earlier[len(earlier)-1]
		entry = Entry{Mood: cmp.Or(entry.Mood, last.Mood), Note: cmp.Or(entry.Note, last.Note)}
		if entry == (Entry{Mood: last.Mood, Note: last.Note}) {
			return nil
		}
	}
	return s.Store.AddCheckin(ctx, &store.Checkin{UserID: userID, Day: today, Mood: entry.Mood, Note: entry.Note})
}

// Diary returns a month, written "2027-03", or with "" the present one.
func (s *Service) Diary(ctx context.Context, userID, month string) (Diary, error) {
	today := s.today()
	diary := Diary{Today: today, Month: cmp.Or(month, today[:len(monthLayout)])}
	if _, err := time.Parse(monthLayout, diary.Month); err != nil {
		return diary, fault.Field("month", i18n.M("field.month"))
	}
	days, err := s.Store.CheckinDays(ctx, userID)
	if err != nil {
		return diary, err
	}
	diary.Streak, diary.Longest = streaks(days, today)
	if diary.Days, err = s.Store.Checkins(ctx, userID, diary.Month); err != nil {
		return diary, err
	}
	slices.Reverse(diary.Days)
	diary.Days = slices.CompactFunc(diary.Days, func(a, b store.Checkin) bool { return a.Day == b.Day })
	slices.Reverse(diary.Days)
	diary.Reminder, err = s.Store.WantsCheckinReminder(ctx, userID)
	return diary, err
}

// SetReminder switches a learner's daily reminder on or off.
func (s *Service) SetReminder(ctx context.Context, user *store.User, enabled bool) error {
	if enabled && !user.HasTelegram() {
		return fault.New(fault.Forbidden, "TELEGRAM_REQUIRED")
	}
	return s.Store.SetCheckinReminder(ctx, user.ID, enabled)
}

// Remind writes, once a day, to those who asked for it and have not checked in.
func (s *Service) Remind(ctx context.Context) error {
	now, today := s.Clock.Now(), s.today()
	users, err := s.Store.UsersDueCheckinReminder(ctx, today)
	errs := []error{err}
	for _, user := range users {
		errs = append(errs, s.Store.Tx(ctx, func(ctx context.Context) error {
			if first, err := s.Store.MarkCheckinReminded(ctx, user.ID, today); !first || user.IsBlocked(now) {
				return err
			}
			lang := user.Language
			message := notify.Say(lang.HTML("checkin.reminder"),
				notify.Action(lang.T("shop.checkin.submit"), Action, ""), notify.Action(lang.T("checkin.stop"), Action, Stop))
			message.Lifetime = clock.StartOfNextDay(now, s.Config.Zone()).Sub(now)
			return s.Outbox.ToLearner(ctx, &user, message)
		}))
	}
	return errors.Join(errs...)
}

func (s *Service) today() string { return clock.Day(s.Clock.Now(), s.Config.Zone()) }

// streaks measures runs of consecutive days, given in order. The current one
// lives until a whole day is missed, so it may end yesterday.
func streaks(days []string, today string) (current, longest int) {
	next := ""
	for _, day := range days {
		if day != next {
			current = 0
		}
		current++
		longest, next = max(longest, current), dayAfter(day)
	}
	if next < today {
		current = 0
	}
	return current, longest
}

func dayAfter(day string) string {
	date, _ := time.Parse(time.DateOnly, day) // only clock.Day writes days
	return date.AddDate(0, 0, 1).Format(time.DateOnly)
}
