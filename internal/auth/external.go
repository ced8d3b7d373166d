package auth

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/oidc"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

// TripTTL is how long a browser may be away at a provider, and how long it then
// has to finish signing in.
const TripTTL = 10 * time.Minute

const (
	tripPurpose    = "trip to a provider"
	voucherPurpose = "provider's voucher"
)

var (
	errProviderDown    = fault.ErrUnavailable.Saying(i18n.M("error.sign_in_provider_down"))
	errProviderRefused = errBadSignature.Saying(i18n.M("error.provider_refused"))
)

// trip is a browser's visit to an OpenID Connect provider. The browser keeps it, sealed.
type trip struct {
	Provider store.Provider
	Attempt  oidc.Attempt
	Next     string
	// LinkSession is the session whose account is to be linked. It is empty for a sign-in.
	LinkSession string
	ExpiresAt   time.Time
}

// voucher is who a provider has said a browser is. It lets the login page finish
// the sign-in, and meet the device rules, like any other.
type voucher struct {
	ID        string
	Provider  store.Provider
	Identity  oidc.Identity
	ClientKey string
	ExpiresAt time.Time
}

// Depart returns a provider's page to go to, and the sealed trip to bring back.
// With an actor it links Google to their account instead of signing in.
func (s *Service) Depart(ctx context.Context, provider store.Provider, next string, linking *session.Actor) (url, sealed string, err error) {
	client := s.Providers[provider]
	if client == nil {
		return "", "", fault.ErrNotFound
	}
	t := trip{Provider: provider, Next: next, ExpiresAt: s.Clock.Now().Add(TripTTL)}
	if linking != nil {
		if err := s.Accounts.MayLinkGoogle(linking); err != nil {
			return "", "", err
		}
		t.LinkSession = linking.Session.ID
	}
	if url, t.Attempt, err = client.Begin(ctx); err != nil {
		return "", "", s.providerFailure(ctx, err)
	}
	sealed, err = s.Keys.Seal(tripPurpose, t)
	return url, sealed, err
}

// Callback is a browser coming back from a provider.
type Callback struct {
	Provider    store.Provider
	Trip        string
	State, Code string
	Client      device.Client
}

// Return checks a callback. For a sign-in it gives a sealed voucher, for
// [Service.ByVoucher]; for a link it makes the link, and the voucher is empty.
func (s *Service) Return(ctx context.Context, back Callback) (sealed, next string, err error) {
	var t trip
	client := s.Providers[back.Provider]
	if client == nil || s.Keys.Open(tripPurpose, back.Trip, &t) != nil || t.Provider != back.Provider || !s.Clock.Now().Before(t.ExpiresAt) {
		return "", "", ErrExpired
	}
	identity, err := client.Finish(ctx, t.Attempt, back.State, back.Code)
	if err != nil {
		return "", "", s.providerFailure(ctx, err)
	}
	if t.LinkSession != "" {
		actor, err := s.Sessions.Check(ctx, t.LinkSession, back.Client)
		if err != nil {
			return "", "", err
		}
		return "", t.Next, s.Accounts.LinkGoogle(ctx, actor, identity.Subject)
	}
	if t.Provider == store.ProviderTelegram && identity.TelegramID <= 0 {
		return "", "", errProviderRefused
	}
	sealed, err = s.Keys.Seal(voucherPurpose, voucher{
		ID: store.NewID(), Provider: t.Provider, Identity: identity, ClientKey: back.Client.Key, ExpiresAt: s.Clock.Now().Add(TripTTL),
	})
	return sealed, t.Next, err
}

// ByVoucher signs in to the panel whom a provider has vouched for. The voucher
// works once; a refusal that changed nothing, as of a deleted account, leaves it unspent.
func (s *Service) ByVoucher(ctx context.Context, sealed string, lang i18n.Lang, c device.Client, restore bool) (*Result, error) {
	var v voucher
	if s.Keys.Open(voucherPurpose, sealed, &v) != nil || v.ClientKey != c.Key || !s.Clock.Now().Before(v.ExpiresAt) {
		return nil, ErrExpired
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*Result, error) {
		first, err := s.Store.Claim(ctx, "voucher:"+v.ID, c.Key, v.ExpiresAt)
		if err != nil {
			return nil, err
		}
		if !first {
			return nil, ErrExpired
		}
		who := v.Identity
		if v.Provider == store.ProviderTelegram {
			tg := tgauth.User{ID: who.TelegramID, FirstName: who.FirstName, LastName: who.LastName, Username: who.Username, Language: string(lang)}
			return s.asTelegramUser(ctx, tg, store.MethodTelegram, c, restore)
		}
		user, isNew, err := s.Accounts.ForGoogle(ctx, who, lang, c.Origin())
		if err != nil {
			return nil, err
		}
		passage := passageFor(user, store.MethodGoogle, c)
		passage.IsNew = isNew
		return s.enter(ctx, passage, c, restore)
	})
}

func (s *Service) providerFailure(ctx context.Context, err error) error {
	s.Log.WarnContext(ctx, "a sign-in provider failed", "error", err)
	if errors.Is(err, oidc.ErrUnavailable) {
		return errProviderDown
	}
	return errProviderRefused
}
