package auth

import (
	"context"
	"errors"
	"strconv"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

var errBadSignature = account.ErrInvalidCredentials.Saying(i18n.M("error.telegram_signature"))

// ByInitData signs in from the Mini App, to the shop only.
func (s *Service) ByInitData(ctx context.Context, initData string, c device.Client, restore bool) (*Result, error) {
	tg, err := s.VerifyInitData(ctx, initData, c)
	if err != nil {
		return nil, err
	}
	return s.asTelegramUser(ctx, tg, store.MethodMiniApp, c, restore)
}

// ByWidget signs in to the panel with the fields from Telegram's Login Widget.
func (s *Service) ByWidget(ctx context.Context, fields map[string]string, c device.Client, restore bool) (*Result, error) {
	login, err := s.Telegram.Widget(fields, s.Clock.Now())
	if err := s.accept(ctx, login, err, c); err != nil {
		return nil, err
	}
	return s.asTelegramUser(ctx, login.User, store.MethodTelegram, c, restore)
}

// Complete gives the Telegram account behind initData a password and a login
// name, and signs it in to the shop. Outside the first minutes after sign-up it
// needs step-up, which only signedIn, a session of the same account, can show.
func (s *Service) Complete(ctx context.Context, initData string, signUp account.SignUp, c device.Client, signedIn *session.Actor) (*Result, error) {
	result, err := s.ByInitData(ctx, initData, c, false)
	if err != nil || result.Tokens == nil {
		return result, err
	}
	if result.User.HasPassword() {
		return nil, account.ErrAlreadyRegistered
	}
	if signedIn == nil || signedIn.User.ID != result.User.ID {
		if signedIn, err = s.Sessions.Authenticate(ctx, result.Tokens.Access, c); err != nil {
			return nil, err
		}
	}
	updated, err := s.Accounts.Update(ctx, signedIn, signUp.Changes())
	result.User = updated.User
	return result, err
}

// VerifyInitData returns the Telegram user behind initData, under the same
// limits and replay protection as a sign-in.
func (s *Service) VerifyInitData(ctx context.Context, initData string, c device.Client) (tgauth.User, error) {
	login, err := s.Telegram.InitData(initData, s.Clock.Now())
	return login.User, s.accept(ctx, login, err, c)
}

// accept takes the outcome of a signature check. A payload belongs to the client
// that first presented it, which may repeat it, as Telegram does on a reload.
// Whatever is refused counts against the address alone, so that a stolen or
// forged payload cannot use up its owner's allowance.
func (s *Service) accept(ctx context.Context, login tgauth.Login, verification error, c device.Client) error {
	refuse := func(refusal *fault.Error) error {
		if err := s.UnsignedByAddress.Take(addressKey(c)); err != nil {
			return err
		}
		return refusal
	}
	switch {
	case errors.Is(verification, tgauth.ErrExpired):
		return refuse(ErrExpired)
	case verification != nil:
		return refuse(errBadSignature)
	}

	key := "telegram:" + s.Keys.Hash("telegram payload", login.Digest)
	claim, err := store.Optional(s.Store.ClaimByKey(ctx, key))
	if err != nil {
		return err
	}
	if claim == nil || claim.Holder == c.Key {
		if err := s.SignedByTelegramID.Take(strconv.FormatInt(login.User.ID, 10)); err != nil {
			return err
		}
	}
	if claim == nil {
		if _, err := s.Store.Claim(ctx, key, c.Key, login.ExpiresAt); err != nil {
			return err
		}
		// Read back, as another client may have won the race.
		if claim, err = s.Store.ClaimByKey(ctx, key); err != nil {
			return err
		}
	}
	if claim.Holder != c.Key {
		return refuse(ErrReplayed)
	}
	return nil
}

func (s *Service) asTelegramUser(ctx context.Context, tg tgauth.User, method store.Method, c device.Client, restore bool) (*Result, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*Result, error) {
		user, isNew, err := s.Accounts.ForTelegram(ctx, tg, c.Origin())
		if err != nil {
			return nil, err
		}
		passage := passageFor(user, method, c)
		passage.Proof.Telegram, passage.IsNew = true, isNew
		return s.enter(ctx, passage, c, restore)
	})
}

// addressKey stands for a client in a limit by address. An IPv6 client has
// countless addresses, so it is limited by network.
func addressKey(c device.Client) string {
	if c.Address.Is6() {
		return geo.Network(c.Address)
	}
	return c.Address.String()
}
