package bot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	whichButton = "which"
	// whichTag starts the tag of a question, which holds the command that waits for the answer.
	whichTag      = "which:"
	maxCandidates = 8
	choiceKept    = 365 * 24 * time.Hour
)

// errUsage refuses arguments of the wrong shape. The command adds its own usage.
var errUsage = fault.ErrInvalidInput.Saying(i18n.M("moderation.bad_arguments"))

// Moderation is the admins' commands about learners, and the buttons under alerts.
type Moderation struct {
	Bot    *Bot
	Staff  *staff.Service
	Fraud  *fraud.Service
	Places *geo.Locator

	about map[string]aboutUser
}

// aboutUser handles a command whose first argument is a USER. The sentence
// "usage.<command>" shows how it is written.
type aboutUser func(ctx context.Context, r *Request, who, rest string) error

// Register adds the commands and buttons to the bot.
func (m *Moderation) Register() {
	m.about = map[string]aboutUser{}
	command := func(name string, handle aboutUser) {
		m.about[name] = handle
		m.Bot.Command(Command{Name: name, Admin: true, Handle: m.discreetly(func(ctx context.Context, r *Request) error {
			who, rest := cutUser(r.Args)
			return m.run(ctx, r, name, who, rest)
		})})
	}
	command("user", m.plain(m.showUser))
	command("devices", m.plain(func(ctx context.Context, r *Request, user *store.User) error { return m.showDevices(ctx, r, user, 0) }))
	command("block", m.block)
	command("unblock", m.simple(m.Staff.Unblock))
	command("warn", m.warn)
	command("trust", m.simple(m.Staff.Trust))
	command("untrust", m.simple(m.Staff.Untrust))
	command("unflag", m.simple(m.Staff.Unflag))
	command("grant", m.grant)
	command("revoke", m.revoke)
	command("relink", m.relink)
	m.Bot.Command(
		Command{Name: "alerts", Admin: true, Handle: m.discreetly(m.listAlerts)},
		Command{Name: "appeals", Admin: true, Handle: m.discreetly(m.listAppeals)},
		Command{Name: "answer", Admin: true, Handle: m.discreetly(m.answerAppeal)},
		Command{Name: "risks", Admin: true, Handle: m.discreetly(m.listRisks)},
		Command{Name: "stats", Admin: true, Handle: m.discreetly(m.stats)},
	)

	for name, handle := range map[string]Handler{
		whichButton: m.chooseUser, fraud.UserButton: m.openUser, actButton: m.actOnUser,
		devicesButton: m.pageDevices, deviceButton: m.actOnDevice,
		alertsButton: m.listAlerts, openAlertButton: m.openAlert, fraud.AlertButton: m.resolveAlert,
		appealsButton: m.listAppeals, openAppealButton: m.openAppeal, staff.AppealButton: m.ruleOnAppeal,
		risksButton: m.listRisks,
	} {
		m.Bot.AdminButton(name, m.discreetly(handle))
	}
}

// discreetly keeps personal data out of groups. Outside the staff chat, a
// handler's answer goes to the admin's own chat, and the group is told only that.
func (m *Moderation) discreetly(handle Handler) Handler {
	return func(ctx context.Context, r *Request) error {
		if err := m.Fraud.RememberAdmin(ctx, r.AdminOrigin(), text.Clean(r.Sender.FirstName+" "+r.Sender.LastName)); err != nil {
			return err
		}
		if r.Private() || r.ChatID == m.Bot.Config.StaffChatID {
			return handle(ctx, r)
		}
		aside := *r
		aside.ChatID, aside.Message = r.Sender.ID, nil
		if err := handle(ctx, &aside); err != nil {
			return err
		}
		return r.Say(ctx, r.Lang.HTML("moderation.answered_privately"))
	}
}

// run runs a command about a user. A mistake gets the usage, and a name that
// fits several people a question.
func (m *Moderation) run(ctx context.Context, r *Request, name, who, rest string) error {
	var err error = errUsage
	if who != "" {
		err = m.about[name](ctx, r, who, rest)
	}
	if refusal, refused := fault.As(err); refused && errors.Is(err, staff.ErrAmbiguous) {
		candidates, _ := refusal.Details["userIds"].([]string)
		return m.askWhich(ctx, r, name+" "+rest, candidates)
	}
	return withUsage(name, err)
}

func withUsage(command string, err error) error {
	refusal, refused := fault.As(err)
	if !refused || refusal.Kind != fault.Invalid && refusal.Kind != fault.NotFound {
		return err
	}
	return refusal.Saying(i18n.M("moderation.with_usage", "Problem", refusal.Message, "Usage", i18n.M("usage."+command)))
}

func (m *Moderation) askWhich(ctx context.Context, r *Request, command string, userIDs []string) error {
	// Too long a text is cut to what is still too long, and refused after the answer.
	question := notify.Message{Tag: whichTag + text.Truncate(command, staff.MaxWords+50)}
	lines := []i18n.Markup{r.Lang.HTML("moderation.which")}
	for _, id := range userIDs[:min(len(userIDs), maxCandidates)] {
		user, err := m.Bot.Store.User(ctx, id)
		if err != nil {
			return err
		}
		lines = append(lines, i18n.Escape(fmt.Sprintf("• %s · %s · %s", label(user), phoneOf(r.Lang, user), fraud.Username(user))))
		question.Buttons = append(question.Buttons, []notify.Button{notify.Action(label(user), whichButton, id)})
	}
	question.Text = i18n.Lines(lines...)
	return r.Reply(ctx, question)
}

func (m *Moderation) chooseUser(ctx context.Context, r *Request) error {
	if r.Message == nil {
		return fault.ErrNotFound
	}
	question, err := m.Bot.Store.SentMessage(ctx, r.ChatID, r.Message.ID)
	if err != nil {
		return err
	}
	command, isQuestion := strings.CutPrefix(question.Tag, whichTag)
	name, rest := cutWord(command)
	if !isQuestion || m.about[name] == nil {
		return fault.ErrNotFound
	}
	// A double tap must not grant twice.
	first, err := m.Bot.Store.Claim(ctx, fmt.Sprint(whichTag, r.ChatID, ":", r.Message.ID), r.Args, m.Bot.Clock.Now().Add(choiceKept))
	if err != nil {
		return err
	}
	if !first {
		return staff.ErrNothingToDo
	}
	return m.run(ctx, r, name, r.Args, rest)
}

// plain adapts a command that takes nothing but its USER.
func (m *Moderation) plain(handle func(context.Context, *Request, *store.User) error) aboutUser {
	return func(ctx context.Context, r *Request, who, rest string) error {
		if rest != "" {
			return errUsage
		}
		user, err := m.Staff.FindOne(ctx, who)
		if err != nil {
			return err
		}
		return handle(ctx, r, user)
	}
}

// label names an account on a button or in a list.
func label(user *store.User) string { return text.Truncate(user.Name(), 40) + " · " + user.Code() }

// listing is one page of a long list.
type listing struct {
	// button pages through it. Its argument is prefix and then the page's number.
	button, prefix string
	page, total    int
}

const pageSize = 6

func (l listing) offset() int { return l.page * pageSize }

// message puts the page's lines and buttons above the way to its neighbours.
func (l listing) message(lang i18n.Lang, lines []i18n.Markup, buttons [][]notify.Button) notify.Message {
	var turns []notify.Button
	if l.page > 0 {
		turns = append(turns, notify.Action(lang.T("moderation.previous"), l.button, fmt.Sprint(l.prefix, l.page-1)))
	}
	if l.offset()+pageSize < l.total {
		turns = append(turns, notify.Action(lang.T("moderation.next"), l.button, fmt.Sprint(l.prefix, l.page+1)))
	}
	return notify.Message{Text: i18n.Lines(lines...), Buttons: slices.DeleteFunc(append(buttons, turns), func(row []notify.Button) bool { return len(row) == 0 })}
}
