package store

import "context"

// CardState is where a card transaction stands. The numbers are Payme's.
type CardState int

// The states of a card transaction.
const (
	CardOpen      CardState = 1
	CardPaid      CardState = 2
	CardCancelled CardState = -1
	CardRefunded  CardState = -2
)

// CardTransaction is a card provider's attempt to pay an order, which it opens
// and later confirms or cancels. It changes only under its order's lock.
type CardTransaction struct {
	ID       int64
	Provider string
	// ExternalID is the provider's name for it, and Document the number that its payer sees.
	ExternalID string
	Document   string
	OrderID    string
	Amount     int64
	State      CardState
	// Reason is the provider's code for why it was cancelled.
	Reason *int
	// The times are Unix milliseconds, and 0 until they happen. ProviderTime is
	// its creation by the provider's clock.
	ProviderTime int64
	CreateTime   int64
	PerformTime  int64
	CancelTime   int64
	// PerformFiscal and CancelFiscal are the fiscal receipts, as the provider's JSON.
	PerformFiscal string
	CancelFiscal  string
}

// AddCardTransaction adds a transaction, and reports false if the provider's id for it is taken.
func (s *Store) AddCardTransaction(ctx context.Context, t *CardTransaction) (bool, error) {
	return insertOnce(s.write(ctx), t)
}

// SaveCardTransaction rewrites a transaction.
func (s *Store) SaveCardTransaction(ctx context.Context, t *CardTransaction) error {
	return s.write(ctx).Save(t).Error
}

// CardTransaction returns a transaction by the provider's id for it.
func (s *Store) CardTransaction(ctx context.Context, provider, externalID string) (*CardTransaction, error) {
	return one[CardTransaction](s.read(ctx).Where("provider = ? AND external_id = ?", provider, externalID))
}

// OpenCardTransactions returns an order's transactions that are neither confirmed nor cancelled.
func (s *Store) OpenCardTransactions(ctx context.Context, orderID string) ([]CardTransaction, error) {
	return all[CardTransaction](s.read(ctx).Where("order_id = ? AND state = ?", orderID, CardOpen).Order("id"))
}

// CardTransactionsBetween returns a provider's transactions by its own time, both ends included, oldest first.
func (s *Store) CardTransactionsBetween(ctx context.Context, provider string, from, to int64) ([]CardTransaction, error) {
	return all[CardTransaction](s.read(ctx).Where("provider = ? AND provider_time BETWEEN ? AND ?", provider, from, to).Order("provider_time, id"))
}
