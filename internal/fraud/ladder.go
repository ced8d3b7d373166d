package fraud

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// The reasons of the school's own blocks, as [store.User.BlockReason] holds them.
const (
	reasonPrefix  = "fraud.reason."
	ReasonDevices = reasonPrefix + "devices"
	ReasonSharing = reasonPrefix + "sharing"
)

// IsAutomatic reports whether an account's block was made by the rules, and not by an admin.
func IsAutomatic(user *store.User) bool { return strings.HasPrefix(user.BlockReason, reasonPrefix) }

// Standing returns the offences that count: neither dismissed nor lapsed.
func (s *Service) Standing(offences []store.Offence) []store.Offence {
	now := s.Clock.Now()
	return where(offences, func(o store.Offence) bool {
		return o.DismissedAt == nil && now.Sub(o.CreatedAt) < s.Config.OffenceLifetime
	})
}

// offend moves a locked account one step up the ladder, unless the finding
// belongs to an incident that already has.
func (s *Service) offend(ctx context.Context, user *store.User, found Finding) error {
	offences, err := s.Store.Offences(ctx, user.PersonID)
	if err != nil {
		return err
	}
	kind, step := store.AlertSharing, len(s.Standing(offences))+1
	if found.Signal == store.SignalTravel {
		kind = store.AlertTravel
	}
	switch {
	case len(offences) > 0 && s.Clock.Now().Sub(offences[0].CreatedAt) < s.Config.OffenceCooldown:
		if offences[0].DismissedAt != nil {
			return nil // An admin has just looked at this incident.
		}
		return s.raise(ctx, user, kind, offences[0].ID, found)
	case found.Evidence.WrongClock || found.Evidence.Doubtful && step > 1:
		return s.refer(ctx, user, kind, found)
	}

	offence := &store.Offence{UserID: user.ID, Signal: found.Signal, Evidence: found.Evidence, Step: step}
	if err := s.Store.CreateOffence(ctx, offence); err != nil {
		return err
	}
	if err := s.Store.Audit(ctx, store.BySystem(), "offence.recorded", user.ID, string(found.Signal)); err != nil {
		return err
	}
	if user, err = s.punish(ctx, user, offence); err != nil {
		return err
	}
	if err := s.raise(ctx, user, kind, offence.ID, found); err != nil || step == 1 {
		return err
	}
	return s.raise(ctx, user, store.AlertBlock, offence.ID, found)
}

// refer leaves doubtful evidence to the admins. They are alerted once, since a
// laptop that lives on a VPN looks the same every day; the rest are notes.
func (s *Service) refer(ctx context.Context, user *store.User, kind store.AlertKind, found Finding) error {
	risk, err := s.Risk(ctx, user)
	if err != nil {
		return err
	}
	known := slices.ContainsFunc(risk.Notes, func(n store.RiskNote) bool { return n.Signal == found.Signal })
	if err := s.note(ctx, user, found); err != nil || known {
		return err
	}
	return s.raise(ctx, user, kind, "", found)
}

// punish is the ladder: a warning, a block for a while, a block for good.
func (s *Service) punish(ctx context.Context, user *store.User, offence *store.Offence) (*store.User, error) {
	switch offence.Step {
	case 1:
		advice := i18n.M("fraud.advice.password")
		if offence.Evidence.Doubtful {
			advice = i18n.M("fraud.advice.vpn")
		}
		warning := user.Language.HTML("fraud.warning", "Details", Describe(offence.Signal, offence.Evidence), "Advice", advice)
		return user, s.Outbox.ToLearner(ctx, user, notify.Say(warning))
	case 2:
		return s.blockFor(ctx, user, s.Config.SecondOffenceBlock, ReasonSharing)
	default:
		return s.Block(ctx, user, nil, ReasonSharing, store.BySystem())
	}
}

func (s *Service) blockForDevices(ctx context.Context, user *store.User, found Finding) error {
	user, err := s.blockFor(ctx, user, s.Config.DevicesBlock, ReasonDevices)
	if err != nil {
		return err
	}
	if err := s.note(ctx, user, found); err != nil {
		return err
	}
	return s.raise(ctx, user, store.AlertManyDevices, "", found)
}

// blockFor is an automatic block, which never shortens a longer one.
func (s *Service) blockFor(ctx context.Context, user *store.User, term time.Duration, reason string) (*store.User, error) {
	until := s.Clock.Now().Add(term)
	if user.IsBlocked(until) {
		return user, nil
	}
	return s.Block(ctx, user, &until, reason, store.BySystem())
}

// Block blocks a locked account's person until a time, or with nil for good. It
// ends their sessions and tells them why. The block ends by itself, as nothing
// but the time is stored.
func (s *Service) Block(ctx context.Context, user *store.User, until *time.Time, reason string, origin store.Origin) (*store.User, error) {
	err := s.Store.UpdatePerson(ctx, user.PersonID, origin, func(u *store.User) {
		u.Banned, u.BlockedUntil, u.BlockReason = until == nil, until, reason
	})
	if err != nil {
		return nil, err
	}
	if err := s.Store.EndUserSessions(ctx, user.ID, "", store.EndBlocked); err != nil {
		return nil, err
	}
	if user, err = s.Store.User(ctx, user.ID); err != nil {
		return nil, err
	}
	action, detail := "account.banned", ""
	if until != nil {
		action, detail = "account.blocked", i18n.DateTime(*until, s.Config.Zone())
	} else if err := s.Banned.Fire(ctx, user); err != nil {
		return nil, err
	}
	if i18n.Has(reason) {
		reason = s.Config.DefaultLanguage.T(reason)
	}
	if err := s.Store.Audit(ctx, origin.Because(reason), action, user.ID, detail); err != nil {
		return nil, err
	}
	return user, s.tellOfBlock(ctx, user)
}

// tellOfBlock says by the bot what the learner would be told at the door.
func (s *Service) tellOfBlock(ctx context.Context, user *store.User) error {
	refusal, blocked := fault.As(s.Sessions.Standing(user))
	if !blocked {
		return nil
	}
	return s.Outbox.ToLearner(ctx, user, notify.Say(i18n.Escape("⛔ "+refusal.Message.In(user.Language))))
}
