package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// OrderStatus is how far an order has come.
type OrderStatus string

// The statuses of an order.
const (
	OrderPending  OrderStatus = "pending"
	OrderPaid     OrderStatus = "paid"
	OrderRefunded OrderStatus = "refunded"
	// OrderCancelled has given its promo code up to a newer order, or never got its link.
	OrderCancelled OrderStatus = "cancelled"
	// OrderExpired is never stored: it is how a pending order reads once its time is up.
	OrderExpired OrderStatus = "expired"
)

// Renewal says whether a recurring order will be charged again. It is empty
// until the first payment, and for any other order.
type Renewal string

// The states of renewal.
const (
	RenewalActive Renewal = "active"
	RenewalFailed Renewal = "failed"
	// RenewalCancelled was switched off at the provider, where the payer can switch it on again.
	RenewalCancelled Renewal = "cancelled"
	// RenewalStopped was switched off by the school, for good.
	RenewalStopped Renewal = "stopped"
)

// Order is what a learner agreed to buy, on the terms of that moment.
type Order struct {
	ID     string
	UserID string
	// TelegramID is the only person who may pay it in Stars.
	TelegramID int64
	Item       Item `gorm:"embedded"`
	Title      string
	Tier       tier.Tier
	// Days is how long one payment lasts; 0 is for life.
	Days     int
	Provider string
	Currency string
	// Amount is what is to be paid, in Stars or tiyin, after Discount.
	Amount    int64
	Discount  int64
	PromoCode string
	Recurring bool
	Renewal   Renewal
	Status    OrderStatus
	PayURL    string
	CreatedAt time.Time
	// ExpiresAt is the last moment at which paying may begin.
	ExpiresAt time.Time
	// HeldUntil is how long a payment that has begun may take.
	HeldUntil *time.Time
	PaidAt    *time.Time
}

// IsHeld reports whether a payment may be under way.
func (o *Order) IsHeld(now time.Time) bool { return o.HeldUntil != nil && now.Before(*o.HeldUntil) }

// StatusAt is Status, with a pending order's expiry taken into account.
func (o *Order) StatusAt(now time.Time) OrderStatus {
	if o.Status == OrderPending && !now.Before(o.ExpiresAt) && !o.IsHeld(now) {
		return OrderExpired
	}
	return o.Status
}

// CreateOrder adds an order to a locked account.
func (s *Store) CreateOrder(ctx context.Context, order *Order) error {
	return s.write(ctx).Create(order).Error
}

// SaveOrder rewrites an order of a locked account.
func (s *Store) SaveOrder(ctx context.Context, order *Order) error {
	return s.write(ctx).Save(order).Error
}

// SetOrderPayURL records where an order is paid.
func (s *Store) SetOrderPayURL(ctx context.Context, id, url string) error {
	return s.write(ctx).Model(&Order{ID: id}).Update("pay_url", url).Error
}

// CancelOrder cancels an order if it is still pending.
func (s *Store) CancelOrder(ctx context.Context, id string) error {
	return s.write(ctx).Model(&Order{ID: id}).Where("status = ?", OrderPending).Update("status", OrderCancelled).Error
}

// Order returns an order.
func (s *Store) Order(ctx context.Context, id string) (*Order, error) {
	return one[Order](s.read(ctx).Where("id = ?", id))
}

// Orders returns an account's orders, newest first.
func (s *Store) Orders(ctx context.Context, userID string) ([]Order, error) {
	return all[Order](s.read(ctx).Where("user_id = ?", userID).Order("created_at DESC, id"))
}

// RenewableOrders returns an account's orders that renew, or that their payer could make renew again.
func (s *Store) RenewableOrders(ctx context.Context, userID string) ([]Order, error) {
	return all[Order](s.read(ctx).Where("user_id = ? AND paid_at IS NOT NULL", userID).
		Where("renewal IN ?", []Renewal{RenewalActive, RenewalFailed, RenewalCancelled}).Order("created_at, id"))
}

// OrdersRenewingBy returns the orders that renew, less those that the provider
// has said are paid beyond t.
func (s *Store) OrdersRenewingBy(ctx context.Context, t time.Time) ([]Order, error) {
	return all[Order](s.read(ctx).Raw(`
		SELECT o.* FROM orders o
		WHERE o.renewal = 'active' AND o.paid_at IS NOT NULL AND NOT EXISTS (
			SELECT 1 FROM payments p WHERE p.order_id = o.id AND p.granted AND p.period > ?)
		ORDER BY o.id`, t.Unix()))
}

// HadOrdersBy reports whether the school had taken any order by t.
func (s *Store) HadOrdersBy(ctx context.Context, t time.Time) (bool, error) {
	return exists[Order](s.read(ctx).Where("created_at <= ?", t))
}

// LastGrantsEnding returns the grants that end in (after, until] and that no
// other grant of the same course or plan outlasts.
func (s *Store) LastGrantsEnding(ctx context.Context, after, until time.Time) ([]Grant, error) {
	return all[Grant](s.read(ctx).Raw(`
		SELECT g.* FROM grants g
		WHERE g.ends_at IS NOT NULL AND g.ends_at > ? AND g.ends_at <= ? AND g.revoked_at IS NULL AND NOT EXISTS (
			SELECT 1 FROM grants later
			WHERE later.user_id = g.user_id AND later.revoked_at IS NULL
				AND (later.course_id = g.course_id OR later.plan_id = g.plan_id)
				AND (later.ends_at IS NULL OR later.ends_at > g.ends_at))
		ORDER BY g.ends_at, g.id`, after, until))
}
