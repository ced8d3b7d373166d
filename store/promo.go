package store

import (
	"context"
	"time"
)

// Promo is a promo code: either Percent, or a fixed sum in each currency that it is good for.
type Promo struct {
	Code     string `gorm:"primaryKey"`
	Percent  int
	OffStars int64
	OffTiyin int64
	// ItemID is the one course or plan that it is good for, or empty for all.
	ItemID string
	// MaxUses is 0 for no limit.
	MaxUses   int
	ExpiresAt *time.Time
	Disabled  bool
	CreatedAt time.Time
}

// CreatePromo adds a code, and reports false if it exists.
func (s *Store) CreatePromo(ctx context.Context, promo *Promo) (bool, error) {
	return insertOnce(s.write(ctx), promo)
}

// SavePromo rewrites a locked code.
func (s *Store) SavePromo(ctx context.Context, promo *Promo) error {
	return s.write(ctx).Save(promo).Error
}

// LockPromo returns a code and holds it, and so its remaining uses, until the transaction ends.
func (s *Store) LockPromo(ctx context.Context, code string) (*Promo, error) {
	return one[Promo](s.locking(ctx).Where("code = ?", code))
}

// Promos returns every code, newest first.
func (s *Store) Promos(ctx context.Context) ([]Promo, error) {
	return all[Promo](s.read(ctx).Order("created_at DESC, code"))
}

// takesUse matches the orders that have spent a use of their code, or may yet at time ?.
const takesUse = `(paid_at IS NOT NULL OR status = 'pending' AND (expires_at > ? OR held_until > ?))`

// CountPromoUses returns how many uses of a code are spent or reserved.
func (s *Store) CountPromoUses(ctx context.Context, code string) (int, error) {
	now := s.clock.Now()
	return count[Order](s.read(ctx).Where("promo_code = ?", code).Where(takesUse, now, now))
}

// PromoOrders returns the orders by which a person has spent or reserved a code.
func (s *Store) PromoOrders(ctx context.Context, code, personID string) ([]Order, error) {
	now := s.clock.Now()
	return all[Order](s.read(ctx).Where("promo_code = ?", code).Where(ofPerson, personID).Where(takesUse, now, now))
}

// PromoSales returns how many orders were paid with each code.
func (s *Store) PromoSales(ctx context.Context) (map[string]int, error) {
	rows, err := all[struct {
		PromoCode string
		Sales     int
	}](s.read(ctx).Raw(`SELECT promo_code, COUNT(*) AS sales FROM orders WHERE promo_code <> '' AND paid_at IS NOT NULL GROUP BY promo_code`))
	sales := make(map[string]int, len(rows))
	for _, row := range rows {
		sales[row.PromoCode] = row.Sales
	}
	return sales, err
}
