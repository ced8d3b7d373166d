// Package session starts sessions and checks them.
//
// A token only names a session. Everything that decides whether it may go on is
// read from the database on every request, so a block, a removed device or a
// sign-in elsewhere bites on the very next one.
package session

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/memo"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a request.
var (
	ErrMissing    = fault.New(fault.Unauthenticated, "SESSION_TOKEN_MISSING")
	ErrExpired    = fault.New(fault.Unauthenticated, "SESSION_EXPIRED").With("action", "FORCE_LOGOUT")
	ErrTooOld     = fault.New(fault.Unauthenticated, "SESSION_EXPIRED_AGE").With("action", "REQUIRE_OTP")
	ErrWrongScope = fault.New(fault.Forbidden, "WRONG_SCOPE")
	ErrBlocked    = fault.New(fault.Forbidden, "ACCOUNT_BLOCKED")
	ErrSuspended  = fault.New(fault.Forbidden, "ACCOUNT_SUSPENDED")

	// ErrStaleToken says that the session lives, and its token needs refreshing.
	ErrStaleToken = ended("token_expired")
	errInvalid    = ended("invalid")
)

// touchEvery spares the database a write on every request.
const touchEvery = 5 * time.Minute

// Service keeps the sessions.
type Service struct {
	Store   *store.Store
	Keys    *secret.Keyring
	Clock   clock.Clock
	Config  *config.Config
	Log     *slog.Logger
	Devices *device.Service

	verified memo.Table[claims]
}

// Actor is who is making a request.
type Actor struct {
	User    *store.User
	Session *store.Session
	Tier    tier.Tier
	Client  device.Client
}

// Origin attributes a change to the actor: an admin in the back office, and
// otherwise the learner.
func (a *Actor) Origin() store.Origin {
	if a.Session.Scope == store.ScopeStaff {
		return store.ByAdmin(a.User.TelegramID, a.Client.Address.String())
	}
	return a.Client.Origin()
}

// Opening describes a session to start.
type Opening struct {
	Scope  store.Scope
	Method store.Method
	Client device.Client
	// DeviceID is the admitted device of a panel session.
	DeviceID string
}

// Start opens a session on a locked account, and ends those that it displaces.
func (s *Service) Start(ctx context.Context, user *store.User, o Opening) (*Tokens, error) {
	lifetime := s.Config.SessionMaxAge
	switch o.Scope {
	case store.ScopeStaff:
		lifetime = s.Config.StaffSessionMaxAge
	case store.ScopePanel:
		if err := s.makeRoom(ctx, user, o.DeviceID); err != nil {
			return nil, err
		}
	}
	now := s.Clock.Now()
	session := &store.Session{
		ID: store.NewID(), UserID: user.ID, Scope: o.Scope, Method: o.Method, DeviceID: o.DeviceID,
		ClientKey: o.Client.Binding(o.Scope), Address: o.Client.Address.String(),
		ExpiresAt: now.Add(lifetime), LastActiveAt: now,
	}
	if err := s.Store.CreateSession(ctx, session); err != nil {
		return nil, err
	}
	return s.issue(ctx, session, secret.Token())
}

// makeRoom ends the device's own earlier session, and the oldest of the others
// that one more would put over the limit.
func (s *Service) makeRoom(ctx context.Context, user *store.User, deviceID string) error {
	if err := s.Store.EndDeviceSessions(ctx, user.ID, deviceID, store.EndRenewed); err != nil || user.Trusted {
		return err
	}
	live, err := s.Store.LiveSessions(ctx, user.ID)
	if err != nil {
		return err
	}
	places := int(s.Config.MaxSessions) - 1
	for _, session := range live {
		if session.Scope != store.ScopePanel {
			continue
		}
		if places--; places < 0 {
			if err := s.Store.EndSession(ctx, session.ID, store.EndElsewhere); err != nil {
				return err
			}
		}
	}
	return nil
}

// Check returns the actor of a session, if this client may go on using it.
func (s *Service) Check(ctx context.Context, sessionID string, c device.Client) (*Actor, error) {
	presence, err := s.presence(ctx, sessionID)
	if err != nil {
		return nil, err
	}
	if c.Key == "" || !secret.Equal(presence.Session.ClientKey, c.Binding(presence.Session.Scope)) {
		return nil, errInvalid
	}
	return s.admit(ctx, presence, c)
}

// CheckUnbound is Check for a client that cannot show its device, such as the
// system player of an old iPhone. The caller must tie it down in another way.
func (s *Service) CheckUnbound(ctx context.Context, sessionID string, c device.Client) (*Actor, error) {
	presence, err := s.presence(ctx, sessionID)
	if err != nil {
		return nil, err
	}
	c.Key = "" // so that no refusal hands it a ticket that works
	return s.admit(ctx, presence, c)
}

func (s *Service) presence(ctx context.Context, sessionID string) (*store.Presence, error) {
	presence, err := s.Store.Presence(ctx, sessionID)
	if errors.Is(err, store.ErrNotFound) {
		return nil, errInvalid
	}
	return presence, err
}

func (s *Service) admit(ctx context.Context, p *store.Presence, c device.Client) (*Actor, error) {
	user, session, now := &p.User, &p.Session, s.Clock.Now()
	if err := s.Standing(user); err != nil {
		return nil, err
	}
	expired := !now.Before(session.ExpiresAt)
	switch {
	case session.EndedAt != nil:
		return nil, ended(session.EndReason)
	case session.Scope == store.ScopeStaff && (expired || !s.Config.IsAdmin(user.TelegramID)):
		return nil, ended("staff_expired")
	case expired:
		return nil, ErrTooOld
	case session.Scope == store.ScopePanel && !user.Trusted && p.OlderDevices >= s.Config.DeviceLimits[p.Tier]:
		return nil, s.Devices.Refuse(ctx, device.ErrOverLimit, user, p.Tier, c,
			device.Passage{UserID: user.ID, Epoch: user.Epoch, Method: session.Method})
	}
	if now.Sub(session.LastActiveAt) >= touchEvery {
		// A full disk must not stop a lesson for the sake of a timestamp.
		if err := s.Store.TouchSession(ctx, session); err != nil {
			s.Log.WarnContext(ctx, "cannot note a session's activity", "error", err)
		}
	}
	return &Actor{User: user, Session: session, Tier: p.Tier, Client: c}, nil
}

// Standing refuses a blocked account, saying why and until when.
func (s *Service) Standing(user *store.User) error {
	if !user.IsBlocked(s.Clock.Now()) {
		return nil
	}
	reason := BlockReason(user)
	if user.Banned {
		return ErrBlocked.Saying(i18n.M("error.account_blocked", "Reason", reason))
	}
	until := i18n.DateTime(*user.BlockedUntil, s.Config.Zone())
	return ErrSuspended.Saying(i18n.M("error.account_suspended", "Reason", reason, "Until", until)).With("until", user.BlockedUntil)
}

// BlockReason says why an account is blocked.
func BlockReason(user *store.User) i18n.Text {
	switch {
	case user.BlockReason == "":
		return i18n.M("session.block.unstated")
	case i18n.Has(user.BlockReason):
		return i18n.M(user.BlockReason)
	default:
		return i18n.M("session.block.stated", "Reason", user.BlockReason)
	}
}

// SignOut ends a token's session. Its device stays registered, but a handoff
// link alone no longer admits it. That holds even if the session had ended or
// could not be used; a token that is not this client's changes nothing.
func (s *Service) SignOut(ctx context.Context, token string, c device.Client) error {
	said, err := s.verify(token)
	if err != nil {
		return err
	}
	presence, err := s.presence(ctx, said.sessionID)
	if err != nil {
		return err
	}
	session := presence.Session
	if !secret.Equal(session.ClientKey, c.Binding(session.Scope)) {
		return errInvalid
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Store.LockUser(ctx, session.UserID); err != nil {
			return err
		}
		if err := s.Store.SignOutDevices(ctx, session.UserID, session.DeviceID); err != nil {
			return err
		}
		return s.Store.EndSession(ctx, session.ID, store.EndSignedOut)
	})
}

// EndAll ends an account's sessions, except the one with the id spare, and voids
// every link, ticket and code that is on its way to a new one.
func (s *Service) EndAll(ctx context.Context, userID, spare string, reason store.EndReason) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		user, err := s.Store.UpdateUser(ctx, userID, store.BySystem(), func(u *store.User) { u.Epoch++ })
		if err != nil {
			return nil, err
		}
		return user, s.Store.EndUserSessions(ctx, userID, spare, reason)
	})
}

func ended(reason store.EndReason) *fault.Error {
	return ErrExpired.Saying(i18n.M("session.ended."+string(reason))).With("reason", reason)
}
