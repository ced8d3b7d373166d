// Package billing turns money into access. It knows orders, payments, refunds,
// subscriptions and promo codes, and no provider's protocol: a provider
// implements [Provider], asks [Service.Hold] before it takes money, and reports
// to [Service.Paid] and [Service.Refunded].
//
// An account's lock covers its orders. A promo code or a payment is locked after it.
package billing

import (
	"context"
	"errors"
	"log/slog"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// The currencies. Amounts are whole Stars, or tiyin.
const (
	XTR = "XTR"
	UZS = "UZS"
)

const (
	// Stars is the provider that Telegram requires inside its apps.
	Stars = "stars"
	// NoProvider is the provider of an order that cost nothing.
	NoProvider = "none"
)

// ErrRejected is wrapped by a provider's answer that trying again will not change.
var ErrRejected = errors.New("the provider refused")

// Provider is a way to pay.
type Provider interface {
	Name() string
	Currency() string
	// PayURL returns where the learner pays an order.
	PayURL(ctx context.Context, order *store.Order, lang i18n.Lang) (string, error)
}

// Refunder is a provider that returns money when asked. The others do it in their own cabinet.
type Refunder interface {
	// Refund succeeds if the money has gone back, now or before.
	Refund(ctx context.Context, payment *store.Payment) error
}

// Renewer is a provider that can charge a subscription again by itself.
type Renewer interface {
	// CanRenew reports whether it can charge this amount every so many days.
	CanRenew(amount int64, days int) bool
	// StopRenewal ends the subscription that a charge belongs to.
	StopRenewal(ctx context.Context, payerID int64, chargeID string) error
}

// Service keeps the orders and the money.
type Service struct {
	Store  *store.Store
	Clock  clock.Clock
	Config *config.Config
	Log    *slog.Logger
	Outbox *notify.Outbox
	Access *access.Service
	// Providers are those that are set up, in the order in which the shop offers them.
	Providers []Provider
	// WatchButton makes a receipt's link to the panel.
	WatchButton func(user *store.User, courseID string) (notify.Button, error)
}

// provider returns nil for one that is unknown or not set up.
func (s *Service) provider(name string) Provider {
	for _, p := range s.Providers {
		if p.Name() == name {
			return p
		}
	}
	return nil
}

// Money writes an amount in its currency.
func Money(lang i18n.Lang, amount int64, currency string) string {
	if currency == XTR {
		return i18n.Stars(amount)
	}
	return lang.Som(amount)
}

// Purchase is an order and its owner, who is locked.
type Purchase struct {
	*store.Order
	User *store.User
}

// Lock returns an order, and holds it and its owner until the transaction ends.
func (s *Service) Lock(ctx context.Context, orderID string) (*Purchase, error) {
	order, err := s.Store.Order(ctx, orderID)
	if err != nil {
		return nil, err
	}
	user, err := s.Store.LockUser(ctx, order.UserID)
	if err != nil {
		return nil, err
	}
	// It may have changed while we waited for the lock.
	order, err = s.Store.Order(ctx, orderID)
	return &Purchase{Order: order, User: user}, err
}
