package billing

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/store"
)

// Reasons not to take money. Each provider turns them into its own codes.
var (
	ErrUnknownOrder = fault.New(fault.NotFound, "ORDER_UNKNOWN")
	ErrWrongAmount  = fault.New(fault.Invalid, "ORDER_WRONG_AMOUNT")
	ErrWrongPayer   = fault.New(fault.Forbidden, "ORDER_WRONG_PAYER")
	ErrOrderPaid    = fault.New(fault.Conflict, "ORDER_PAID")
	ErrOrderClosed  = fault.New(fault.Conflict, "ORDER_CLOSED")
)

// Intent is money that a provider is about to take, or has taken, for an order.
type Intent struct {
	Provider string
	OrderID  string
	Currency string
	Amount   int64
	// PayerID is the Telegram id behind a payment in Stars.
	PayerID int64
}

// Check returns the locked order if the money may be taken, and otherwise one
// of the reasons above. It needs a transaction.
func (s *Service) Check(ctx context.Context, in Intent) (*Purchase, error) {
	p, err := s.lockFor(ctx, in)
	switch {
	case err != nil:
		return nil, err
	case p == nil:
		return nil, ErrUnknownOrder
	case in.Amount != p.Amount || in.Currency != p.Currency:
		return nil, ErrWrongAmount
	case in.Provider == Stars && in.PayerID != p.TelegramID:
		return nil, ErrWrongPayer
	case p.User.IsDeleted() || p.User.Banned:
		return nil, ErrOrderClosed
	case p.Status == store.OrderPaid:
		// A temporary block does not stop a renewal: a refusal could end the subscription.
		return p, s.checkRenewal(ctx, p)
	case p.User.IsBlocked(s.Clock.Now()):
		return nil, ErrOrderClosed
	default:
		return p, s.checkFirst(ctx, p)
	}
}

// Hold is Check for a payment that now begins. For as long as it may take, the
// order neither expires nor gives up its promo code.
func (s *Service) Hold(ctx context.Context, in Intent, mayTake time.Duration) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		p, err := s.Check(ctx, in)
		if err != nil {
			return err
		}
		p.HeldUntil = new(s.Clock.Now().Add(mayTake))
		return s.Store.SaveOrder(ctx, p.Order)
	})
}

// lockFor returns nil if the provider has no such order.
func (s *Service) lockFor(ctx context.Context, in Intent) (*Purchase, error) {
	p, err := store.Optional(s.Lock(ctx, in.OrderID))
	if p == nil || err != nil || p.Provider != in.Provider {
		return nil, err
	}
	return p, nil
}

func (s *Service) checkFirst(ctx context.Context, p *Purchase) error {
	if p.PromoCode != "" {
		// Otherwise another buyer could count this use as lapsed just as it is held.
		if _, err := s.Store.LockPromo(ctx, p.PromoCode); err != nil {
			return err
		}
	}
	if p.StatusAt(s.Clock.Now()) != store.OrderPending {
		return ErrOrderClosed
	}
	if _, err := s.onSale(ctx, p.Item); errors.Is(err, fault.ErrNotFound) {
		return ErrOrderClosed
	} else if err != nil {
		return err
	}
	redundant, err := s.IsRedundant(ctx, p)
	if redundant {
		return ErrOrderPaid
	}
	return err
}

// IsRedundant reports whether an order would buy what its owner has by another:
// the same thing for life, or a subscription that renews.
func (s *Service) IsRedundant(ctx context.Context, p *Purchase) (bool, error) {
	if owned, err := s.owns(ctx, p.User, p.Item, false); owned || err != nil || !p.Recurring {
		return owned, err
	}
	renewing, err := s.renewing(ctx, p.UserID, p.Item)
	return renewing != nil && renewing.ID != p.ID, err
}
