package billing

import (
	"context"

	"github.com/darsxona/darsxona/store"
)

// What follows serves the providers that open a transaction and confirm it later.

// LockCard returns a provider's transaction as it stands once its order is locked.
func (s *Service) LockCard(ctx context.Context, provider, externalID string) (*store.CardTransaction, *Purchase, error) {
	t, err := s.Store.CardTransaction(ctx, provider, externalID)
	if err != nil {
		return nil, nil, err
	}
	p, err := s.Lock(ctx, t.OrderID)
	if err != nil {
		return nil, nil, err
	}
	t, err = s.Store.CardTransaction(ctx, provider, externalID)
	return t, p, err
}

// ConfirmCard records that a locked, open transaction has taken its money.
func (s *Service) ConfirmCard(ctx context.Context, t *store.CardTransaction) error {
	t.State, t.PerformTime = store.CardPaid, s.Clock.Now().UnixMilli()
	if err := s.Store.SaveCardTransaction(ctx, t); err != nil {
		return err
	}
	return s.Paid(ctx, cardCharge(t))
}

// CancelCard ends a locked transaction. An open one frees its order; a paid one is a refund.
func (s *Service) CancelCard(ctx context.Context, t *store.CardTransaction, p *Purchase, reason int) error {
	if t.State < 0 {
		return nil
	}
	t.State, t.Reason, t.CancelTime = -t.State, &reason, s.Clock.Now().UnixMilli()
	if err := s.Store.SaveCardTransaction(ctx, t); err != nil {
		return err
	}
	if t.State == store.CardRefunded {
		return s.Refunded(ctx, cardCharge(t))
	}
	if others, err := s.Store.OpenCardTransactions(ctx, p.ID); err != nil || len(others) > 0 {
		return err
	}
	p.HeldUntil = nil
	return s.Store.SaveOrder(ctx, p.Order)
}

// ReturnURL is where a provider's page sends the payer back to. It only shows
// the order: a visit proves nothing.
func (s *Service) ReturnURL(order *store.Order) string {
	return s.Config.Link("/shop/orders/" + order.ID)
}

func cardCharge(t *store.CardTransaction) Charge {
	return Charge{Intent: Intent{Provider: t.Provider, OrderID: t.OrderID, Currency: UZS, Amount: t.Amount}, ID: t.ExternalID}
}
