package fraud

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// The names of the buttons under an alert.
const (
	// AlertButton's argument is "<alert id>:<action>".
	AlertButton = "alert"
	// UserButton's argument is an account's id.
	UserButton = "user"
)

const buttonsPerRow = 2

// raise tells the admins, or folds a repeat into the alert that they already
// have. A new block or a new offence is never a repeat.
func (s *Service) raise(ctx context.Context, user *store.User, kind store.AlertKind, offenceID string, found Finding) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		open, _, err := s.Store.Alerts(ctx, store.CaseFilter{UserID: user.ID, Open: true})
		if err != nil {
			return err
		}
		earlier := slices.IndexFunc(open, func(a store.Alert) bool {
			return a.Kind == kind && a.OffenceID == offenceID && s.Clock.Now().Sub(a.CreatedAt) < s.Config.AlertFoldWindow
		})
		if earlier >= 0 && kind != store.AlertManyDevices {
			alert := &open[earlier]
			alert.Signal, alert.Evidence, alert.Repeats = found.Signal, found.Evidence, alert.Repeats+1
			return s.Revise(ctx, alert)
		}

		alert := &store.Alert{UserID: user.ID, Kind: kind, Signal: found.Signal, Evidence: found.Evidence, OffenceID: offenceID}
		if err := s.Store.SaveAlert(ctx, alert); err != nil {
			return err
		}
		compose, err := s.AlertMessage(ctx, alert)
		if err != nil {
			return err
		}
		return s.Outbox.ToAdmins(ctx, compose)
	})
}

// Revise saves a changed alert, and brings every admin's copy up to date.
func (s *Service) Revise(ctx context.Context, alert *store.Alert) error {
	if err := s.Store.SaveAlert(ctx, alert); err != nil {
		return err
	}
	compose, err := s.AlertMessage(ctx, alert)
	if err != nil {
		return err
	}
	return s.Outbox.Rewrite(ctx, alertTag(alert), compose)
}

// AlertMessage prepares an alert, as it now stands, for readers of any language.
func (s *Service) AlertMessage(ctx context.Context, alert *store.Alert) (func(i18n.Lang) notify.Message, error) {
	user, err := s.Store.User(ctx, alert.UserID)
	if err != nil {
		return nil, err
	}
	handler, err := s.ActorName(ctx, alert.HandledBy)
	return func(lang i18n.Lang) notify.Message {
		return notify.Message{Text: s.alertText(lang, alert, user, handler), Buttons: s.alertButtons(lang, alert, user), Tag: alertTag(alert), Urgent: true}
	}, err
}

func (s *Service) alertText(lang i18n.Lang, alert *store.Alert, user *store.User, handler string) i18n.Markup {
	zone := s.Config.Zone()
	lines := []i18n.Markup{lang.HTML("alert.text",
		"Name", user.Name(), "Phone", cmp.Or(user.Phone, absent), "Telegram", Username(user),
		"Kind", i18n.M("alert.kind."+string(alert.Kind)), "Details", Describe(alert.Signal, alert.Evidence),
		"Time", i18n.DateTime(alert.CreatedAt, zone), "Advice", i18n.M("alert.advice."+string(alert.Kind)),
	), "", lang.HTML("alert.account", "Code", user.Code(), "Status", s.Status(user))}
	if alert.Evidence.Doubtful {
		lines = append(lines, lang.HTML("alert.doubtful"))
	}
	lines = append(lines, s.seenLines(alert.Evidence.Seen)...)
	if alert.Repeats > 0 {
		lines = append(lines, lang.HTML("alert.repeats", "Times", alert.Repeats+1))
	}
	if alert.HandledAt != nil {
		lines = append(lines, "", lang.HTML("alert.handled",
			"Action", i18n.M("alert.done."+string(alert.Action)), "Admin", handler, "Time", i18n.DateTime(*alert.HandledAt, zone)))
	}
	return i18n.Lines(lines...)
}

func (s *Service) alertButtons(lang i18n.Lang, alert *store.Alert, user *store.User) [][]notify.Button {
	var buttons []notify.Button
	if alert.HandledAt == nil {
		for _, action := range s.Actions(user) {
			argument := strconv.FormatInt(alert.ID, 10) + ":" + string(action)
			buttons = append(buttons, notify.Action(lang.T("alert.do."+string(action)), AlertButton, argument))
		}
	}
	buttons = append(buttons, notify.Action(lang.T("alert.open_user"), UserButton, user.ID))
	return slices.Collect(slices.Chunk(buttons, buttonsPerRow))
}

// Actions returns what it makes sense to do about an alert on an account.
func (s *Service) Actions(user *store.User) []store.AlertAction {
	switch {
	case user.Banned:
		return []store.AlertAction{store.ActionUnblock, store.ActionTrust, store.ActionDismiss}
	case user.IsBlocked(s.Clock.Now()):
		return []store.AlertAction{store.ActionUnblock, store.ActionExtend, store.ActionBan, store.ActionTrust, store.ActionDismiss}
	default:
		return []store.AlertAction{store.ActionWarn, store.ActionBlock, store.ActionBan, store.ActionTrust, store.ActionDismiss}
	}
}

// RememberAdmin keeps an admin's name for [Service.ActorName]. An admin need
// have no account to take it from.
func (s *Service) RememberAdmin(ctx context.Context, origin store.Origin, name string) error {
	return s.Store.SetProperty(ctx, "name of "+origin.Actor, name)
}

// ActorName names whoever acted, given as in [store.Origin].
func (s *Service) ActorName(ctx context.Context, actor string) (string, error) {
	id, err := strconv.ParseInt(strings.TrimPrefix(actor, "admin:"), 10, 64)
	if err != nil {
		return actor, nil //nolint:nilerr // It is not an admin, and is its own name.
	}
	if name, err := s.Store.Property(ctx, "name of "+actor); name != "" || err != nil {
		return name, err
	}
	admin, err := store.Optional(s.Store.UserByTelegramID(ctx, id))
	if admin == nil {
		return actor, err
	}
	return admin.Name(), nil
}

func alertTag(alert *store.Alert) string { return "alert:" + strconv.FormatInt(alert.ID, 10) }
