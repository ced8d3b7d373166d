package store

import (
	"context"
	"time"
)

// PaymentState says where a payment's money is.
type PaymentState string

// The states of a payment.
const (
	PaymentPaid PaymentState = "paid"
	// PaymentRefunding has a refund queued that the provider has not confirmed.
	PaymentRefunding PaymentState = "refunding"
	PaymentRefunded  PaymentState = "refunded"
)

// Problem is what is wrong with a payment. The sentence "payment.problem.<name>" describes it.
type Problem string

// The problems.
const (
	ProblemUnknownOrder Problem = "unknown_order"
	ProblemWrongAmount  Problem = "wrong_amount"
	ProblemWrongPayer   Problem = "wrong_payer"
	ProblemDuplicate    Problem = "duplicate"
	// ProblemNoAccount is money for an account that is deleted or banned.
	ProblemNoAccount Problem = "no_account"
	// ProblemDisputed is a payment that the provider has since called failed, without signing that.
	ProblemDisputed     Problem = "disputed"
	ProblemRefundFailed Problem = "refund_failed"
	ProblemStillRenews  Problem = "still_renews"
)

// Payment is a sum that a provider has confirmed, whether or not it was expected.
type Payment struct {
	ID       string
	Provider string
	// ChargeID is the provider's name for it.
	ChargeID string
	// Period tells apart renewals that share a ChargeID: it is the Unix time to
	// which this one pays, or 0.
	Period int64
	// OrderID and UserID are empty if the order is unknown.
	OrderID string
	UserID  string
	// PayerID is the Telegram id behind a payment in Stars.
	PayerID  int64
	Currency string
	Amount   int64
	// Renews says that it continued a subscription, and did not start one.
	Renews bool
	State  PaymentState
	// Granted says that it gave access, which a refund has withdrawn if there was one.
	Granted bool
	Problem Problem
	// NeedsReview says that an admin has yet to decide about Problem.
	NeedsReview bool
	CreatedAt   time.Time
	RefundedAt  *time.Time
	// Seq numbers an order's payments as they arrived.
	Seq int
}

// AddPayment records a payment, and reports false if its charge is known.
func (s *Store) AddPayment(ctx context.Context, payment *Payment) (bool, error) {
	return insertOnce(s.write(ctx), payment)
}

// SavePayment rewrites a locked payment.
func (s *Store) SavePayment(ctx context.Context, payment *Payment) error {
	return s.write(ctx).Save(payment).Error
}

// Payment returns a payment.
func (s *Store) Payment(ctx context.Context, id string) (*Payment, error) {
	return one[Payment](s.read(ctx).Where("id = ?", id))
}

// LockPayment returns a payment and holds it until the transaction ends.
func (s *Store) LockPayment(ctx context.Context, id string) (*Payment, error) {
	return one[Payment](s.locking(ctx).Where("id = ?", id))
}

// PaymentsByCharge returns the payments that a provider knows by one name, latest first.
func (s *Store) PaymentsByCharge(ctx context.Context, provider, chargeID string) ([]Payment, error) {
	return all[Payment](s.read(ctx).Where("provider = ? AND charge_id = ?", provider, chargeID).Order("seq DESC"))
}

// OrderPayments returns an order's payments as they arrived.
func (s *Store) OrderPayments(ctx context.Context, orderID string) ([]Payment, error) {
	return all[Payment](s.read(ctx).Where("order_id = ? AND order_id <> ''", orderID).Order("seq"))
}

// Payments returns an account's payments, newest first.
func (s *Store) Payments(ctx context.Context, userID string) ([]Payment, error) {
	return all[Payment](s.read(ctx).Where("user_id = ?", userID).Order("created_at DESC, seq DESC"))
}

// PaymentsToReview returns the payments that wait for an admin, oldest first.
func (s *Store) PaymentsToReview(ctx context.Context) ([]Payment, error) {
	return all[Payment](s.read(ctx).Where("needs_review").Order("created_at, id"))
}

// ForgetPayer removes an account's Telegram id from its orders and payments.
func (s *Store) ForgetPayer(ctx context.Context, userID string) error {
	if err := s.write(ctx).Model(&Order{}).Where("user_id = ?", userID).Update("telegram_id", 0).Error; err != nil {
		return err
	}
	return s.write(ctx).Model(&Payment{}).Where("user_id = ?", userID).Update("payer_id", 0).Error
}
