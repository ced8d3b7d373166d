// Package fraud notices shared accounts and answers them.
//
// Sign-ins and lesson starts are recorded. Each signal is a pure function of an
// account's [History]; only playback on two screens is followed in memory. What
// a signal finds becomes a note on the risk list, an offence on the ladder or a
// block, and the admins are alerted in the same transaction.
package fraud

import (
	"context"
	"log/slog"
	"net/netip"
	"time"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/event"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/store"
)

// Service watches the accounts.
type Service struct {
	Store    *store.Store
	Clock    clock.Clock
	Config   *config.Config
	Log      *slog.Logger
	Outbox   *notify.Outbox
	Sessions *session.Service
	Places   *geo.Locator
	// RateNotes keeps a flood of throttled calls from becoming a flood of writes.
	RateNotes *throttle.Throttle

	// Banned fires when an account is blocked for good.
	Banned event.Hook[*store.User]

	screens screens
}

// Finding is a signal with its evidence.
type Finding struct {
	Signal   store.Signal
	Evidence store.Evidence
}

// Arrived weighs a sign-in that has just been recorded on a locked account.
func (s *Service) Arrived(ctx context.Context, arrival auth.Arrival) error {
	user := arrival.User
	if user.Trusted {
		return nil
	}
	history, err := s.history(ctx, user, false)
	if err != nil {
		return err
	}
	t, err := s.Store.Tier(ctx, user.ID)
	if err != nil {
		return err
	}
	if found := history.ManyDevices(s.Config.DeviceLimits[t]); found != nil {
		return s.blockForDevices(ctx, user, *found)
	}
	return s.weigh(ctx, user, history, history.Travel())
}

// Started records and weighs the opening of a lesson. It refuses the lesson if
// that has blocked the account.
func (s *Service) Started(ctx context.Context, actor *session.Actor) error {
	if actor.User.Trusted || actor.Session.Scope != store.ScopePanel {
		return nil
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		user, err := s.Store.LockUser(ctx, actor.User.ID)
		if err != nil {
			return err
		}
		start := &store.LessonStart{UserID: user.ID, DeviceID: actor.Session.DeviceID, Address: actor.Client.Address.String()}
		if err := s.Store.RecordLessonStart(ctx, start); err != nil {
			return err
		}
		history, err := s.history(ctx, user, true)
		if err != nil {
			return err
		}
		if err := s.weigh(ctx, user, history, history.Turns(s.Config.DeviceLimits[actor.Tier]), history.Travel()); err != nil {
			return err
		}
		if user, err = s.Store.User(ctx, user.ID); err != nil {
			return err
		}
		return store.Keep(s.Sessions.Standing(user))
	})
}

// Fetched follows a segment in memory. The database is touched only when two
// screens are found, and trouble with it never stops the lesson.
func (s *Service) Fetched(ctx context.Context, actor *session.Actor, lessonID string, position float64) {
	if actor.User.Trusted || actor.Session.Scope != store.ScopePanel {
		return
	}
	now := s.Clock.Now()
	own := fetch{client: actor.Client, lessonID: lessonID, position: position, at: now}
	other, found := s.screens.follow(actor.User.ID, own, s.Config.SimultaneousFor)
	if !found {
		return
	}
	evidence := store.Evidence{Minutes: i18n.Minutes(s.Config.SimultaneousFor), Seen: []store.Seen{
		s.seen(other.client.Name(), other.client.Address, other.at), s.seen(own.client.Name(), own.client.Address, now),
	}}
	err := s.Store.Tx(ctx, func(ctx context.Context) error {
		user, err := s.Store.LockUser(ctx, actor.User.ID)
		if err != nil {
			return err
		}
		return s.offend(ctx, user, Finding{store.SignalTwoScreens, evidence})
	})
	if err != nil {
		s.Log.ErrorContext(ctx, "cannot record playback on two screens", "error", err)
	}
}

// Throttled notes a learner whose API calls are being refused.
func (s *Service) Throttled(ctx context.Context, actor *session.Actor) error {
	if noted := s.RateNotes.Take(actor.User.ID) != nil; noted || actor.User.Trusted {
		return nil //nolint:nilerr // The refusal only says that a note has just been made.
	}
	return s.note(ctx, actor.User, Finding{store.SignalAPIRate, store.Evidence{
		Count: int(s.Config.APIRatePerMinute), Seen: []store.Seen{s.seen(actor.Client.Name(), actor.Client.Address, s.Clock.Now())},
	}})
}

// PasswordPaused alerts the admins to guessing. It is no evidence against the learner.
func (s *Service) PasswordPaused(ctx context.Context, guessing auth.Guessing) error {
	return s.raise(ctx, guessing.User, store.AlertPasswords, "", Finding{store.SignalPasswords, store.Evidence{
		Count: guessing.Failures, Minutes: i18n.Minutes(s.Config.PasswordFailuresWindow),
		Seen: []store.Seen{s.seen(guessing.Client.Name(), guessing.Client.Address, s.Clock.Now())},
	}})
}

// PhoneChanged alerts the admins, since that is how an account is sold or taken over.
func (s *Service) PhoneChanged(ctx context.Context, change account.PhoneChange) error {
	found := Finding{store.SignalPhoneChanged, store.Evidence{OldPhone: change.Old}}
	if change.TakenBy != nil {
		found.Signal, found.Evidence.TakenBy = store.SignalPhoneTaken, change.TakenBy.Code()
	}
	return s.raise(ctx, change.User, store.AlertPhone, "", found)
}

// weigh notes the weak signals, and makes an offence of the first strong one.
func (s *Service) weigh(ctx context.Context, user *store.User, history *History, strong ...*Finding) error {
	for _, found := range []*Finding{history.ManyNetworks(), history.ManyCities(), history.VPN()} {
		if found == nil {
			continue
		}
		if err := s.note(ctx, user, *found); err != nil {
			return err
		}
	}
	for _, found := range strong {
		if found != nil {
			return s.offend(ctx, user, *found)
		}
	}
	return nil
}

func (s *Service) note(ctx context.Context, user *store.User, found Finding) error {
	return s.Store.AddRiskNote(ctx, &store.RiskNote{
		UserID: user.ID, Signal: found.Signal, Day: clock.Day(s.Clock.Now(), s.Config.Zone()), Evidence: found.Evidence,
	})
}

func (s *Service) seen(deviceName string, address netip.Addr, at time.Time) store.Seen {
	place, _ := s.Places.Lookup(address)
	return store.Seen{Device: deviceName, Address: address.String(), Place: place.String(), At: at}
}
