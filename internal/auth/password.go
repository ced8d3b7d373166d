package auth

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/store"
)

// ownDeviceFactor is how many times more wrong passwords a registered device is
// allowed. It is exempt from strangers' pauses, but may itself have been stolen.
const ownDeviceFactor = 4

// evenRefusal is how long refusing a password takes at least, hashing aside. It
// hides the rows that only a real account has, and the alert when one is paused.
const evenRefusal = 50 * time.Millisecond

// Register makes an account with a password, and signs it in to the panel.
func (s *Service) Register(ctx context.Context, signUp account.SignUp, lang i18n.Lang, c device.Client) (*Result, error) {
	if err := s.FormsByAddress.Take(addressKey(c)); err != nil {
		return nil, err
	}
	user, err := s.Accounts.Register(ctx, signUp, lang, c.Origin())
	if err != nil {
		return nil, err
	}
	passage := passageFor(user, store.MethodPassword, c)
	passage.IsNew = true
	return s.enter(ctx, passage, c, false)
}

// Forgot starts a password reset.
func (s *Service) Forgot(ctx context.Context, phone string, c device.Client) (account.Prompt, error) {
	if err := s.FormsByAddress.Take(addressKey(c)); err != nil {
		return account.Prompt{}, err
	}
	return s.Accounts.Forgot(ctx, phone, c)
}

// Reset finishes a password reset.
// A real request has its own allowance, which neighbours on a carrier's address cannot use up.
func (s *Service) Reset(ctx context.Context, requestID, code, password string, c device.Client) error {
	key := addressKey(c)
	if _, err := s.Codes.Find(ctx, otp.Reset, requestID, "", new(any)); err == nil {
		key = requestID
	}
	if err := s.FormsByAddress.Take(key); err != nil {
		return err
	}
	return s.Accounts.Reset(ctx, requestID, code, password, c)
}

// ByPassword signs in to the panel with a phone or an e-mail and a password.
func (s *Service) ByPassword(ctx context.Context, login, password string, c device.Client, restore bool) (*Result, error) {
	user, err := s.CheckPassword(ctx, login, password, c)
	if err != nil {
		return nil, err
	}
	return s.enter(ctx, passageFor(user, store.MethodPassword, c), c, restore)
}

// CheckPassword returns the account that a login and password open. An unknown
// login takes every step that a wrong password does, and ends the same way at the same time.
func (s *Service) CheckPassword(ctx context.Context, typedLogin, password string, c device.Client) (_ *store.User, err error) {
	refuseAt := time.Now().Add(evenRefusal)
	defer func() {
		if err != nil {
			time.Sleep(time.Until(refuseAt))
		}
	}()

	user, subject, err := s.lookUp(ctx, typedLogin)
	if err != nil {
		return nil, err
	}
	own, err := s.Devices.Registered(ctx, user.ID, c)
	if err != nil {
		return nil, err
	}
	guess := guess{user: user, client: c, shared: account.PasswordCounter(subject)}
	gate := guess.shared
	if own != nil {
		guess.own = account.PasswordCounter("device:" + own.ID)
		gate = guess.own
	} else if err := s.FormsByAddress.Check(addressKey(c)); err != nil {
		return nil, err
	}
	if err := s.Attempts.Check(ctx, gate); err != nil {
		return nil, err
	}

	// Hashing is slow, so it is done outside the transaction that judges it.
	hashing := time.Now()
	right, err := s.Passwords.Verify(ctx, user.PasswordHash, password)
	refuseAt = refuseAt.Add(time.Since(hashing))
	if err != nil {
		return nil, err
	}
	if err := s.Store.Tx(ctx, func(ctx context.Context) error { return s.judge(ctx, guess, right) }); err != nil {
		return nil, err
	}
	if !right {
		_ = s.FormsByAddress.Take(addressKey(c)) // only counted here; the next try is the one refused
		return nil, account.ErrInvalidCredentials
	}
	return user, nil
}

// lookUp returns a login's account, or an empty one, and whom failures count against.
func (s *Service) lookUp(ctx context.Context, typed string) (user *store.User, subject string, err error) {
	login, isEmail, err := account.ParseLogin("login", typed)
	if err != nil {
		return nil, "", err
	}
	find := s.Store.UserByPhone
	if isEmail {
		find = s.Store.UserByEmail
	}
	user, err = find(ctx, login)
	switch {
	case errors.Is(err, store.ErrNotFound):
		return &store.User{}, s.Keys.Hash("unknown login", login), nil
	case err != nil:
		return nil, "", err
	}
	return user, user.ID, nil
}

// guess is one try at a password, with the keys of the counters that it meets:
// the account's, and the device's own if it is registered.
type guess struct {
	user        *store.User
	client      device.Client
	shared, own string
}

func (s *Service) judge(ctx context.Context, g guess, right bool) error {
	rule := attempt.Rule{Max: int(s.Config.PasswordFailures) + 1, Window: s.Config.PasswordFailuresWindow, Block: s.Config.PasswordPause}
	if g.own != "" {
		lenient := rule
		lenient.Max *= ownDeviceFactor
		if _, err := s.Attempts.Record(ctx, g.own, lenient, !right); err != nil {
			return err
		}
	}
	paused, err := s.Attempts.Record(ctx, g.shared, rule, !right)
	switch {
	case g.own != "" && errors.Is(err, attempt.ErrTooMany):
		return nil
	case err != nil || !paused || g.user.ID == "":
		return err
	}
	if err := s.Store.Audit(ctx, g.client.Origin(), "password.paused", g.user.ID, g.client.Name()); err != nil {
		return err
	}
	return s.PasswordPaused.Fire(ctx, Guessing{User: g.user, Client: g.client, Failures: rule.Max})
}
