package billing

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/store"
)

// Receipt is a payment as its owner sees it.
type Receipt struct {
	OrderID  string             `json:"orderId"`
	Title    string             `json:"title"`
	Provider string             `json:"provider"`
	Amount   int64              `json:"amount"`
	Currency string             `json:"currency"`
	State    store.PaymentState `json:"state"`
	PaidAt   time.Time          `json:"paidAt"`
}

// Receipts returns an account's payments, newest first.
func (s *Service) Receipts(ctx context.Context, userID string) ([]Receipt, error) {
	orders, err := s.Store.Orders(ctx, userID)
	if err != nil {
		return nil, err
	}
	titles := make(map[string]string, len(orders))
	for _, order := range orders {
		titles[order.ID] = order.Title
	}
	payments, err := s.Store.Payments(ctx, userID)
	receipts := make([]Receipt, len(payments))
	for i, p := range payments {
		receipts[i] = Receipt{
			OrderID: p.OrderID, Title: titles[p.OrderID], Provider: p.Provider,
			Amount: p.Amount, Currency: p.Currency, State: p.State, PaidAt: p.CreatedAt,
		}
	}
	return receipts, err
}

// Export adds an account's payments and subscriptions to its owner's copy of their data.
func (s *Service) Export(ctx context.Context, userID string, sections map[string]any) (err error) {
	if sections["payments"], err = s.Receipts(ctx, userID); err != nil {
		return err
	}
	sections["subscriptions"], err = s.Subscriptions(ctx, userID)
	return err
}
