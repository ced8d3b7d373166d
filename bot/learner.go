package bot

import (
	"context"
	"strings"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// listedCourses keeps a list within one message. The shop and the panel have the rest.
	listedCourses = 12
	titleLength   = 60
)

// Learners is the commands that take a learner to the shop and to their courses.
type Learners struct {
	Bot     *Bot
	Auth    *auth.Service
	Catalog *catalog.Service
	Access  *access.Service
}

// Register adds the commands to the bot.
func (l *Learners) Register() {
	l.Bot.Command(
		Command{Name: "start", Handle: l.start},
		Command{Name: "courses", Handle: l.courses},
		Command{Name: "learn", Handle: l.learn},
	)
	l.Bot.Start("learn", l.learn)
	l.Bot.Start("code", func(ctx context.Context, r *Request) error { return r.Say(ctx, r.Lang.HTML("bot.ready_for_codes")) })
}

func (l *Learners) start(ctx context.Context, r *Request) error {
	if r.IsAdmin {
		store.AfterCommit(ctx, func() {
			if err := l.Bot.setAdminCommands(context.Background(), r.Sender.ID); err != nil {
				l.Bot.Log.Warn("cannot set an admin's menu", "error", err)
			}
		})
	}
	return r.Say(ctx, r.Lang.HTML("bot.welcome", "Name", r.Sender.FirstName, "School", l.Bot.Config.SchoolName), l.shopButton(r))
}

func (l *Learners) courses(ctx context.Context, r *Request) error {
	courses, err := l.Catalog.Courses(ctx)
	if err != nil {
		return err
	}
	if len(courses) == 0 {
		return r.Say(ctx, r.Lang.HTML("bot.no_courses"))
	}
	lines := []i18n.Markup{r.Lang.HTML("bot.courses")}
	for _, course := range courses[:min(len(courses), listedCourses)] {
		lines = append(lines, r.Lang.HTML("bot.course",
			"Title", text.Truncate(course.Title, titleLength),
			"Details", strings.Join(details(r.Lang, course), " · ")))
	}
	return r.Say(ctx, i18n.Lines(lines...), l.shopButton(r))
}

// details gives the price in Stars only: inside Telegram there is no other way to pay.
func details(lang i18n.Lang, course catalog.Course) []string {
	details := []string{lang.T("count.lessons", "Count", course.LessonCount)}
	switch {
	case course.Free:
		details = append(details, lang.T("bot.free"))
	case course.Price.Stars > 0:
		details = append(details, i18n.Stars(course.Price.Stars))
	}
	return details
}

func (l *Learners) learn(ctx context.Context, r *Request) error {
	var holdings []access.Holding
	user, err := r.Account()
	if err == nil {
		if err := l.Auth.Sessions.Standing(user); err != nil {
			return err
		}
		if holdings, err = l.Access.Holdings(ctx, user); err != nil {
			return err
		}
	}
	if len(holdings) == 0 {
		if user == nil || !user.PhoneVerified {
			// A course may be waiting under their phone.
			ask := notify.Message{Text: r.Lang.HTML("bot.ask_phone"), AskContact: r.Lang.T("notice.share_contact")}
			if err := r.Reply(ctx, ask); err != nil {
				return err
			}
		}
		return r.Say(ctx, r.Lang.HTML("bot.nothing_to_learn"), l.shopButton(r))
	}

	courseID := ""
	if len(holdings) == 1 {
		courseID = holdings[0].Course.ID
	}
	watch, err := l.Auth.WatchButton(user, courseID)
	if err != nil {
		return err
	}
	lines := []i18n.Markup{r.Lang.HTML("bot.my_courses")}
	for _, holding := range holdings[:min(len(holdings), listedCourses)] {
		lines = append(lines, i18n.Escape("• "+text.Truncate(holding.Course.Title, titleLength)))
	}
	lines = append(lines, r.Lang.HTML("bot.link_lifetime", "Minutes", i18n.Minutes(l.Bot.Config.HandoffTTL)))
	message := notify.Say(i18n.Lines(lines...), watch)
	message.Private = true
	return r.Reply(ctx, message)
}

func (l *Learners) shopButton(r *Request) notify.Button {
	return notify.Button{Label: r.Lang.T("bot.open_shop"), MiniApp: l.Bot.Config.Link(MiniAppPath)}
}
