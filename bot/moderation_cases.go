package bot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// The argument of a list's button is a page, and of an opening one an id.
const (
	alertsButton     = "alerts"
	openAlertButton  = "open_alert"
	appealsButton    = "appeals"
	openAppealButton = "open_appeal"
	risksButton      = "risks"
)

// showList shows a page whose entries are buttons. Its title is the sentence
// "moderation.list.<button>".
func (m *Moderation) showList(ctx context.Context, r *Request, list listing, lines []i18n.Markup, entries []notify.Button) error {
	if err := m.Bot.Store.Audit(ctx, r.AdminOrigin(), "staff.viewed_list", "", list.button); err != nil {
		return err
	}
	lines = slices.Insert(lines, 0, r.Lang.HTML("moderation.list."+list.button, "Total", list.total))
	return r.Show(ctx, list.message(r.Lang, lines, slices.Collect(slices.Chunk(entries, 1))))
}

func (m *Moderation) listAlerts(ctx context.Context, r *Request) error {
	list := listing{button: alertsButton, page: pageNumber(r.Args)}
	alerts, total, err := m.Bot.Store.Alerts(ctx, store.CaseFilter{Open: true, Offset: list.offset(), Limit: pageSize})
	if err != nil {
		return err
	}
	var lines []i18n.Markup
	var entries []notify.Button
	for _, alert := range alerts {
		user, err := m.Bot.Store.User(ctx, alert.UserID)
		if err != nil {
			return err
		}
		id, kind := strconv.FormatInt(alert.ID, 10), r.Lang.T("alert.kind."+string(alert.Kind))
		lines = append(lines, i18n.Escape(fmt.Sprintf("%s. %s · %s · %s", id, i18n.DateTime(alert.CreatedAt, m.Bot.Config.Zone()), kind, label(user))))
		entries = append(entries, notify.Action(id+". "+kind, openAlertButton, id))
	}
	list.total = total
	return m.showList(ctx, r, list, lines, entries)
}

func (m *Moderation) openAlert(ctx context.Context, r *Request) error {
	return m.sendAlert(ctx, r, serialNumber(r.Args), r.Reply)
}

func (m *Moderation) sendAlert(ctx context.Context, r *Request, id int64, send func(context.Context, notify.Message) error) error {
	alert, err := m.Bot.Store.Alert(ctx, id)
	if err != nil {
		return err
	}
	compose, err := m.Fraud.AlertMessage(ctx, alert)
	if err != nil {
		return err
	}
	return send(ctx, compose(r.Lang))
}

func (m *Moderation) resolveAlert(ctx context.Context, r *Request) error {
	number, action, _ := strings.Cut(r.Args, ":")
	id := serialNumber(number)
	_, err := m.Staff.Resolve(ctx, id, store.AlertAction(action), r.AdminOrigin())
	if errors.Is(err, staff.ErrNothingToDo) {
		// This copy is out of date, and gets the buttons that make sense now.
		return cmp.Or(m.sendAlert(ctx, r, id, r.Show), store.Keep(err))
	}
	r.Toast(r.Lang.T("alert.done." + action))
	return err
}

func (m *Moderation) listAppeals(ctx context.Context, r *Request) error {
	list := listing{button: appealsButton, page: pageNumber(r.Args)}
	appeals, total, err := m.Bot.Store.Appeals(ctx, store.CaseFilter{Open: true, Offset: list.offset(), Limit: pageSize})
	if err != nil {
		return err
	}
	var entries []notify.Button
	for _, appeal := range appeals {
		id := strconv.FormatInt(appeal.ID, 10)
		entries = append(entries, notify.Action(id+". "+text.Truncate(appeal.Sender, titleLength), openAppealButton, id))
	}
	list.total = total
	return m.showList(ctx, r, list, nil, entries)
}

func (m *Moderation) openAppeal(ctx context.Context, r *Request) error {
	appeal, err := m.Bot.Store.Appeal(ctx, serialNumber(r.Args))
	if err != nil {
		return err
	}
	compose, err := m.Staff.AppealMessage(ctx, appeal)
	if err != nil {
		return err
	}
	return r.Reply(ctx, compose(r.Lang))
}

func (m *Moderation) ruleOnAppeal(ctx context.Context, r *Request) error {
	number, ruling, _ := strings.Cut(r.Args, ":")
	r.Toast(r.Lang.T("appeal.ruling." + ruling))
	return m.Staff.AnswerAppeal(ctx, serialNumber(number), store.Ruling(ruling), "", r.AdminOrigin())
}

func (m *Moderation) answerAppeal(ctx context.Context, r *Request) error {
	number, answer := cutWord(r.Args)
	if answer == "" {
		return withUsage("answer", errUsage)
	}
	if err := m.Staff.AnswerAppeal(ctx, serialNumber(number), store.RulingAnswered, answer, r.AdminOrigin()); err != nil {
		return withUsage("answer", err)
	}
	return r.Say(ctx, r.Lang.HTML("moderation.answer_sent"))
}

func (m *Moderation) listRisks(ctx context.Context, r *Request) error {
	list := listing{button: risksButton, page: pageNumber(r.Args)}
	risks, total, err := m.Fraud.RiskList(ctx, list.offset(), pageSize)
	if err != nil {
		return err
	}
	var lines []i18n.Markup
	var entries []notify.Button
	for _, risk := range risks {
		lines = append(lines, r.Lang.HTML("moderation.risk", "User", label(risk.User), "Offences", len(risk.Offences), "Notes", len(risk.Notes)))
		entries = append(entries, notify.Action(label(risk.User), fraud.UserButton, risk.User.ID))
	}
	list.total = total
	return m.showList(ctx, r, list, lines, entries)
}

func (m *Moderation) stats(ctx context.Context, r *Request) error {
	stats, err := m.Staff.Stats(ctx)
	if err != nil {
		return err
	}
	if err := m.Bot.Store.Audit(ctx, r.AdminOrigin(), "staff.viewed_stats", "", ""); err != nil {
		return err
	}
	return r.Say(ctx, r.Lang.HTML("moderation.stats",
		"Learners", i18n.Number(stats.Learners), "Paying", i18n.Number(stats.Paying), "Blocked", i18n.Number(stats.Blocked),
		"Alerts", stats.OpenAlerts, "Appeals", stats.OpenAppeals, "Today", stats.Today.Markup(r.Lang), "Month", stats.Month.Markup(r.Lang)))
}
