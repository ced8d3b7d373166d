package staff

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// The terms of the one-tap actions, as their buttons state them.
const (
	quickBlock  = 24 * time.Hour
	quickExtend = 7 * 24 * time.Hour
)

var errUnknownAction = fault.Field("action", i18n.M("field.unknown_choice"))

// Resolve does one of the actions that an alert offers, and shows on every
// admin's copy who did. Of two admins at once, the second is told of the first.
func (s *Service) Resolve(ctx context.Context, alertID int64, action store.AlertAction, origin store.Origin) (*store.User, error) {
	alert, err := s.Store.Alert(ctx, alertID)
	if err != nil {
		return nil, err
	}
	return s.withAccount(ctx, alert.UserID, func(ctx context.Context, user *store.User) error {
		if alert, err = s.Store.Alert(ctx, alertID); err != nil {
			return err
		}
		if alert.HandledAt != nil {
			return s.alreadyHandled(ctx, alert.HandledBy)
		}
		if err := s.answerAlert(ctx, user, alert, action, origin); err != nil {
			return err
		}
		// Most actions have closed it along with the account's other alerts.
		if alert, err = s.Store.Alert(ctx, alertID); err != nil || alert.HandledAt != nil {
			return err
		}
		return s.closeAlert(ctx, alert, action, origin)
	})
}

func (s *Service) answerAlert(ctx context.Context, user *store.User, alert *store.Alert, action store.AlertAction, origin store.Origin) error {
	if action != store.ActionDismiss {
		_, err := s.Act(ctx, user.ID, action, origin)
		return err
	}
	if alert.OffenceID != "" {
		if _, err := s.Dismiss(ctx, alert.OffenceID, origin); err != nil && !errors.Is(err, ErrNothingToDo) {
			return err
		}
	}
	if alert.Kind == store.AlertManyDevices && user.IsBlocked(s.Clock.Now()) && user.BlockReason == fraud.ReasonDevices {
		if err := s.lift(ctx, user, origin); err != nil {
			return err
		}
	}
	return s.Store.Audit(ctx, origin, "alert.dismissed", user.ID, string(alert.Kind))
}

// Act does a one-tap action, with its usual term and words. A tap never
// shortens a block, since its button may be older than the block.
func (s *Service) Act(ctx context.Context, userID string, action store.AlertAction, origin store.Origin) (*store.User, error) {
	return s.withAccount(ctx, userID, func(ctx context.Context, user *store.User) (err error) {
		switch action {
		case store.ActionWarn:
			_, err = s.Warn(ctx, userID, user.Language.T("moderation.usual_warning"), origin)
		case store.ActionBlock:
			if user.IsBlocked(s.Clock.Now().Add(quickBlock)) {
				return ErrNothingToDo.Saying(i18n.M("moderation.already_blocked"))
			}
			_, err = s.Block(ctx, userID, quickBlock, "", origin)
		case store.ActionExtend:
			_, err = s.Extend(ctx, userID, quickExtend, origin)
		case store.ActionBan:
			_, err = s.Block(ctx, userID, 0, "", origin)
		case store.ActionUnblock:
			_, err = s.Unblock(ctx, userID, origin)
		case store.ActionTrust:
			_, err = s.Trust(ctx, userID, origin)
		default:
			err = errUnknownAction
		}
		return err
	})
}

// Dismiss withdraws an offence, and lifts the block that it brought.
func (s *Service) Dismiss(ctx context.Context, offenceID string, origin store.Origin) (*store.User, error) {
	offence, err := s.Store.Offence(ctx, offenceID)
	if err != nil {
		return nil, err
	}
	return s.withAccount(ctx, offence.UserID, func(ctx context.Context, user *store.User) error {
		before, err := s.Fraud.Risk(ctx, user)
		if err != nil {
			return err
		}
		dismissed, err := s.Store.DismissOffence(ctx, offenceID, origin.Actor)
		if err != nil {
			return err
		}
		if !dismissed {
			return ErrNothingToDo.Saying(i18n.M("moderation.already_dismissed"))
		}
		if err := s.record(ctx, user, origin, "offence.dismissed", i18n.M("moderation.notice.dismissed")); err != nil {
			return err
		}
		if blockingOffence(user, before.Offences, s.Clock.Now()) == offenceID {
			if err := s.lift(ctx, user, origin); err != nil {
				return err
			}
		}
		return s.closeMatching(ctx, user, store.ActionDismiss, origin, func(a store.Alert) bool { return a.OffenceID == offenceID })
	})
}

// blockingOffence returns the id of the offence whose block is in force, or "".
func blockingOffence(user *store.User, standing []store.Offence, now time.Time) string {
	if !user.IsBlocked(now) || user.BlockReason != fraud.ReasonSharing || len(standing) == 0 {
		return ""
	}
	return standing[0].ID
}

// closeAlerts closes the alerts about sharing, which a decision on the account's
// standing has answered. Those about its safety stay open.
func (s *Service) closeAlerts(ctx context.Context, user *store.User, action store.AlertAction, origin store.Origin) error {
	return s.closeMatching(ctx, user, action, origin, func(a store.Alert) bool {
		return !slices.Contains([]store.AlertKind{store.AlertPasswords, store.AlertPhone}, a.Kind)
	})
}

func (s *Service) closeMatching(ctx context.Context, user *store.User, action store.AlertAction, origin store.Origin, match func(store.Alert) bool) error {
	open, _, err := s.Store.Alerts(ctx, store.CaseFilter{UserID: user.ID, Open: true})
	for _, alert := range open {
		if !match(alert) {
			continue
		}
		if err := s.closeAlert(ctx, &alert, action, origin); err != nil {
			return err
		}
	}
	return err
}

func (s *Service) closeAlert(ctx context.Context, alert *store.Alert, action store.AlertAction, origin store.Origin) error {
	alert.HandledAt, alert.HandledBy, alert.Action = new(s.Clock.Now()), origin.Actor, action
	return s.Fraud.Revise(ctx, alert)
}

func (s *Service) alreadyHandled(ctx context.Context, actor string) error {
	name, err := s.Fraud.ActorName(ctx, actor)
	if err != nil {
		return err
	}
	return ErrNothingToDo.Saying(i18n.M("moderation.already_handled", "Admin", name))
}
