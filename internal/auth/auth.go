// Package auth is every way in. Each one checks its own credential and then
// goes through the same door, [Service.enter], where the account's standing,
// the device rules and the session limit are applied under the account's lock.
package auth

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/event"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/oidc"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a sign-in.
var (
	ErrExpired  = fault.New(fault.Unauthenticated, "AUTH_DATA_EXPIRED")
	ErrReplayed = fault.New(fault.Unauthenticated, "AUTH_DATA_REPLAYED")
	ErrReverify = fault.New(fault.Unauthenticated, "REVERIFY_REQUIRED")
)

// Service signs people in.
type Service struct {
	Store     *store.Store
	Keys      *secret.Keyring
	Clock     clock.Clock
	Config    *config.Config
	Log       *slog.Logger
	Outbox    *notify.Outbox
	Attempts  *attempt.Limiter
	Codes     *otp.Service
	Passwords *password.Hasher
	Telegram  *tgauth.Verifier
	Accounts  *account.Service
	Devices   *device.Service
	Sessions  *session.Service
	// Providers are the OpenID Connect providers that are configured.
	Providers map[store.Provider]*oidc.Client

	// UnsignedByAddress limits Telegram payloads that do not verify, and
	// SignedByTelegramID those that do: carriers put thousands of honest people
	// behind one address. FormsByAddress limits wrong passwords, sign-ups and resets.
	UnsignedByAddress  *throttle.Throttle
	SignedByTelegramID *throttle.Throttle
	FormsByAddress     *throttle.Throttle

	// Arrived fires for each panel sign-in with correct credentials, admitted or
	// not, with the account locked. If a listener blocks the account, the
	// sign-in is refused.
	Arrived event.Hook[Arrival]
	// PasswordPaused fires when wrong passwords pause an account's password sign-in.
	PasswordPaused event.Hook[Guessing]
}

// Arrival is a recorded sign-in and its account.
type Arrival struct {
	User   *store.User
	SignIn *store.SignIn
}

// Guessing is a run of wrong passwords, and the client that made the last.
type Guessing struct {
	User     *store.User
	Client   device.Client
	Failures int
}

// Result is a sign-in that was not refused.
type Result struct {
	User *store.User
	Tier tier.Tier
	// Tokens is nil for a flagged person who has never paid.
	Tokens *session.Tokens
	Scope  store.Scope
	// Client carries a browser's next cookie.
	Client      device.Client
	IsNew       bool
	IsReturning bool
	// Next is the page that the learner was heading for, if known.
	Next string
}

func passageFor(user *store.User, method store.Method, c device.Client) device.Passage {
	return device.Passage{UserID: user.ID, Epoch: user.Epoch, Method: method, Hints: c.Hints}
}

// enter signs in someone whose credential has been checked. A deleted account
// is brought back only if restore is set.
func (s *Service) enter(ctx context.Context, p device.Passage, c device.Client, restore bool) (*Result, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*Result, error) {
		user, err := s.Store.LockUser(ctx, p.UserID)
		if err != nil {
			return nil, err
		}
		if user.Epoch != p.Epoch {
			return nil, ErrExpired
		}
		if restore && user.CanBeRestored() && !user.IsBlocked(s.Clock.Now()) {
			if user, err = s.Accounts.Restore(ctx, user, c.Origin()); err != nil {
				return nil, err
			}
			p.Restored = true
		}
		if err := s.standing(user); err != nil {
			return nil, err
		}

		c.Hints = cmp.Or(c.Hints, p.Hints)
		result := &Result{
			User: user, Scope: store.ScopePanel, Client: c, Next: p.Next,
			IsNew: p.IsNew, IsReturning: p.Restored || p.IsNew && user.RecreationCount > 0,
		}
		if p.Method == store.MethodMiniApp {
			result.Scope = store.ScopeShop
		}
		if result.Tier, err = s.Store.Tier(ctx, user.ID); err != nil {
			return nil, err
		}
		if user.Flagged {
			if paid, err := s.Store.HasEverPaid(ctx, user.PersonID); !paid {
				return result, err
			}
		}
		return result, s.startSession(ctx, p, result)
	})
}

func (s *Service) startSession(ctx context.Context, p device.Passage, result *Result) (err error) {
	opening := session.Opening{Scope: result.Scope, Method: p.Method}
	if result.Scope == store.ScopePanel {
		if opening.DeviceID, err = s.admitDevice(ctx, p, result); err != nil {
			return err
		}
		if result.Client, err = s.Devices.Rotate(ctx, result.Client); err != nil {
			return err
		}
	}
	opening.Client = result.Client
	if result.Tokens, err = s.Sessions.Start(ctx, result.User, opening); err != nil {
		return err
	}
	result.User, err = s.Store.UpdateUser(ctx, p.UserID, result.Client.Origin(), func(u *store.User) { u.LastSeenAt = s.Clock.Now() })
	return err
}

var outcomes = map[device.Verdict]store.Outcome{
	device.Admit:        store.OutcomeAdmitted,
	device.NeedsCode:    store.OutcomeChallenged,
	device.LimitReached: store.OutcomeLimit,
	device.OverLimit:    store.OutcomeLimit,
	device.Blocked:      store.OutcomeDeviceBlocked,
}

// admitDevice applies the device rules. A refusal is evidence too, so it is kept.
func (s *Service) admitDevice(ctx context.Context, p device.Passage, result *Result) (deviceID string, err error) {
	user, c := result.User, result.Client
	arrival := device.Arrival{Traits: s.Devices.Traits(c), Proof: p.Proof, Evict: p.Evict}
	verdict, registered, err := s.Devices.Arrive(ctx, user, result.Tier, arrival)
	if err != nil {
		return "", err
	}
	signIn := &store.SignIn{UserID: user.ID, Method: p.Method, Outcome: outcomes[verdict], Traits: arrival.Traits}
	if registered != nil {
		signIn.DeviceID = registered.ID
	}
	if err := s.Store.RecordSignIn(ctx, signIn); err != nil {
		return "", err
	}
	if err := s.Arrived.Fire(ctx, Arrival{User: user, SignIn: signIn}); err != nil {
		return "", err
	}
	if user, err = s.Store.User(ctx, user.ID); err != nil {
		return "", err
	}

	refusal := s.standing(user)
	switch {
	case refusal != nil:
	case verdict == device.Blocked:
		refusal = device.ErrBlocked
	case verdict == device.LimitReached:
		refusal = s.Devices.Refuse(ctx, device.ErrLimitReached, user, result.Tier, c, p)
	case verdict == device.OverLimit:
		refusal = s.Devices.Refuse(ctx, device.ErrOverLimit, user, result.Tier, c, p)
	case verdict == device.NeedsCode:
		refusal = s.challenge(ctx, user, reverification{Passage: p}, c)
	}
	return signIn.DeviceID, store.Keep(refusal)
}

// ReplaceDevice removes a device with the ticket from a refusal, and signs in.
func (s *Service) ReplaceDevice(ctx context.Context, ticket, deviceID string, c device.Client) (*Result, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*Result, error) {
		passage, err := s.Devices.Redeem(ctx, ticket, deviceID, c)
		if err != nil {
			return nil, err
		}
		return s.enter(ctx, passage, c, false)
	})
}

// standing refuses an account that is blocked or deleted.
func (s *Service) standing(user *store.User) error {
	if err := s.Sessions.Standing(user); err != nil {
		return err
	}
	if user.IsDeleted() {
		return account.ErrDeleted.With("canRestore", user.CanBeRestored())
	}
	return nil
}
