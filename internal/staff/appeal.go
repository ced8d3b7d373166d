package staff

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// AppealButton names the buttons under an appeal. Its argument is "<appeal id>:<ruling>".
const AppealButton = "appeal"

const (
	// maxAppeal keeps an appeal and its answer within one message.
	maxAppeal     = 1200
	appealsPerDay = 3
)

// Appeal puts a plea before the admins. It needs no account, and no good
// standing. A sender has one open appeal, to which further words are added.
func (s *Service) Appeal(ctx context.Context, plea store.Appeal) error {
	plea.Sender, plea.Text = text.Clean(plea.Sender), text.CleanLines(plea.Text)
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		open, err := store.Optional(s.Store.LockOpenAppeal(ctx, plea.TelegramID))
		if err != nil {
			return err
		}
		if open != nil {
			plea.Text, plea.ID, plea.CreatedAt = strings.TrimSpace(open.Text+"\n"+plea.Text), open.ID, open.CreatedAt
		}
		var form fault.Form
		if form.Limit("text", plea.Text, maxAppeal); form.Err() != nil {
			return form.Err()
		}
		if open != nil {
			return s.reviseAppeal(ctx, &plea)
		}
		return s.openAppeal(ctx, &plea)
	})
}

func (s *Service) openAppeal(ctx context.Context, appeal *store.Appeal) error {
	today, err := s.Store.CountAppeals(ctx, appeal.TelegramID, s.Clock.Now().Add(-24*time.Hour))
	if err != nil {
		return err
	}
	if today >= appealsPerDay {
		return fault.ErrRateLimited.Saying(i18n.M("appeal.too_many"))
	}
	added, err := s.Store.AddAppeal(ctx, appeal)
	if err != nil {
		return err
	}
	if !added { // Another message of theirs has just opened one.
		return s.Appeal(ctx, *appeal)
	}
	if err := s.Store.Audit(ctx, store.ByUser(""), "appeal.made", appeal.UserID, appealNumber(appeal)); err != nil {
		return err
	}
	compose, err := s.AppealMessage(ctx, appeal)
	if err != nil {
		return err
	}
	return s.Outbox.ToAdmins(ctx, compose)
}

// AnswerAppeal closes an appeal and tells its sender. Accepting it lifts their
// block and their flag, and withdraws the offence that they were blocked for.
// An answer is required only with [store.RulingAnswered].
func (s *Service) AnswerAppeal(ctx context.Context, appealID int64, ruling store.Ruling, answer string, origin store.Origin) error {
	if !slices.Contains([]store.Ruling{store.RulingAccepted, store.RulingRejected, store.RulingAnswered}, ruling) {
		return errUnknownAction
	}
	answer, err := words("answer", answer, ruling == store.RulingAnswered)
	if err != nil {
		return err
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		appeal, user, err := s.lockAppeal(ctx, appealID)
		if err != nil {
			return err
		}
		if appeal.AnsweredAt != nil {
			return s.alreadyHandled(ctx, appeal.AnsweredBy)
		}
		if ruling == store.RulingAccepted && user != nil {
			if err := s.pardon(ctx, user, origin); err != nil {
				return err
			}
		}
		appeal.AnsweredAt, appeal.AnsweredBy, appeal.Ruling, appeal.Answer = new(s.Clock.Now()), origin.Actor, ruling, answer
		if err := s.Store.Audit(ctx, origin.Because(string(ruling)), "appeal.answered", appeal.UserID, appealNumber(appeal)); err != nil {
			return err
		}
		if err := s.reviseAppeal(ctx, appeal); err != nil || appeal.TelegramID == 0 {
			return err
		}
		lang, err := s.Outbox.Language(ctx, appeal.TelegramID, "")
		if err != nil {
			return err
		}
		return s.Outbox.Send(ctx, appeal.TelegramID, notify.Say(lang.HTML("appeal.notice."+string(ruling), "Answer", answer)))
	})
}

// lockAppeal locks an appeal after its account, which may be nil.
func (s *Service) lockAppeal(ctx context.Context, id int64) (appeal *store.Appeal, user *store.User, err error) {
	if appeal, err = s.Store.Appeal(ctx, id); err != nil {
		return nil, nil, err
	}
	if user, err = store.Optional(s.Store.LockUser(ctx, appeal.UserID)); err != nil {
		return nil, nil, err
	}
	appeal, err = s.Store.LockAppeal(ctx, id)
	return appeal, user, err
}

func (s *Service) pardon(ctx context.Context, user *store.User, origin store.Origin) error {
	risk, err := s.Fraud.Risk(ctx, user)
	if err != nil {
		return err
	}
	if offenceID := blockingOffence(user, risk.Offences, s.Clock.Now()); offenceID != "" {
		_, err = s.Dismiss(ctx, offenceID, origin)
	} else if user.IsBlocked(s.Clock.Now()) {
		_, err = s.Unblock(ctx, user.ID, origin)
	}
	if err == nil && user.Flagged {
		_, err = s.Unflag(ctx, user.ID, origin)
	}
	return err
}

func (s *Service) reviseAppeal(ctx context.Context, appeal *store.Appeal) error {
	if err := s.Store.SaveAppeal(ctx, appeal); err != nil {
		return err
	}
	compose, err := s.AppealMessage(ctx, appeal)
	if err != nil {
		return err
	}
	return s.Outbox.Rewrite(ctx, appealTag(appeal), compose)
}

// AppealMessage prepares an appeal, as it now stands, for admins of any language.
func (s *Service) AppealMessage(ctx context.Context, appeal *store.Appeal) (func(i18n.Lang) notify.Message, error) {
	user, err := store.Optional(s.Store.User(ctx, appeal.UserID))
	if err != nil {
		return nil, err
	}
	admin, err := s.Fraud.ActorName(ctx, appeal.AnsweredBy)
	return func(lang i18n.Lang) notify.Message {
		number := appealNumber(appeal)
		rule := func(label string, ruling store.Ruling) notify.Button {
			return notify.Action(label, AppealButton, number+":"+string(ruling))
		}
		whose, choices := lang.HTML("appeal.no_account", "ID", appeal.TelegramID), []notify.Button{rule(lang.T("appeal.reject"), store.RulingRejected)}
		message := notify.Message{Tag: appealTag(appeal)}
		if user != nil {
			whose = lang.HTML("alert.account", "Code", user.Code(), "Status", s.Fraud.Status(user))
			choices = slices.Insert(choices, 0, rule(lang.T("appeal.accept"), store.RulingAccepted))
			message.Buttons = [][]notify.Button{{notify.Action(lang.T("alert.open_user"), fraud.UserButton, user.ID)}}
		}
		footer := lang.HTML("appeal.how_to_answer", "Number", number)
		if appeal.AnsweredAt == nil {
			message.Buttons = slices.Insert(message.Buttons, 0, choices)
		} else {
			footer = i18n.Lines(lang.HTML("alert.handled", "Action", i18n.M("appeal.ruling."+string(appeal.Ruling)),
				"Admin", admin, "Time", i18n.DateTime(*appeal.AnsweredAt, s.Config.Zone())), i18n.Escape(appeal.Answer))
		}
		message.Text = i18n.Lines(lang.HTML("appeal.text",
			"Number", number, "Sender", appeal.Sender, "ID", appeal.TelegramID, "Text", cmp.Or(appeal.Text, "—")), whose, "", footer)
		return message
	}, err
}

// ExportAppeals adds a learner's appeals to their copy of their data.
func (s *Service) ExportAppeals(ctx context.Context, export *account.Export) error {
	appeals, _, err := s.Store.Appeals(ctx, store.CaseFilter{UserID: export.User.ID})
	rows := []map[string]any{}
	for _, a := range appeals {
		rows = append(rows, map[string]any{"at": a.CreatedAt, "text": a.Text, "ruling": a.Ruling, "answer": a.Answer})
	}
	export.Sections["appeals"] = rows
	return err
}

func appealNumber(appeal *store.Appeal) string { return strconv.FormatInt(appeal.ID, 10) }

func appealTag(appeal *store.Appeal) string { return "appeal:" + appealNumber(appeal) }
