package store

import (
	"context"
	"time"
)

// Claim records the use of something that works once.
type Claim struct {
	Key       string `gorm:"primaryKey"`
	Holder    string
	ExpiresAt time.Time
}

// Claim takes key for holder until the given time, by which the thing itself
// must have expired. Of all who try, exactly one is told true.
func (s *Store) Claim(ctx context.Context, key, holder string, until time.Time) (bool, error) {
	return insertOnce(s.write(ctx), &Claim{Key: key, Holder: holder, ExpiresAt: until})
}

// ClaimByKey returns the claim on a key.
func (s *Store) ClaimByKey(ctx context.Context, key string) (*Claim, error) {
	return one[Claim](s.read(ctx).Where("key = ?", key))
}

// Lease names the one process that does some work. Leases are about living
// processes, so they run on the wall clock and not on the school's.
type Lease struct {
	Name      string `gorm:"primaryKey"`
	Holder    string
	ExpiresAt time.Time
}

// HoldLease takes or renews a lease, and reports whether holder has it now.
func (s *Store) HoldLease(ctx context.Context, name, holder string, term time.Duration) (bool, error) {
	now := time.Now().UTC()
	return changed(s.write(ctx).Exec(`
		INSERT INTO leases (name, holder, expires_at) VALUES (?, ?, ?)
		ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, expires_at = excluded.expires_at
		WHERE leases.holder = excluded.holder OR leases.expires_at <= ?`,
		name, holder, now.Add(term), now))
}

// LeaseIsHeld reports whether any process has the lease.
func (s *Store) LeaseIsHeld(ctx context.Context, name string) (bool, error) {
	return exists[Lease](s.read(ctx).Where("name = ? AND expires_at > ?", name, time.Now().UTC()))
}

// ReleaseLease gives up a lease, if holder has it.
func (s *Store) ReleaseLease(ctx context.Context, name, holder string) error {
	return s.write(ctx).Where("name = ? AND holder = ?", name, holder).Delete(&Lease{}).Error
}

// Property is a text or fact of the school as a whole.
type Property struct {
	Name  string `gorm:"primaryKey"`
	Value string
}

// Property returns a property's value, which is empty until it is set.
func (s *Store) Property(ctx context.Context, name string) (string, error) {
	var value string
	err := s.read(ctx).Model(&Property{}).Select("value").Where("name = ?", name).Scan(&value).Error
	return value, err
}

// SetProperty sets a property.
func (s *Store) SetProperty(ctx context.Context, name, value string) error {
	return upsert(s.write(ctx), &Property{Name: name, Value: value}, "name", "value")
}

// DeleteSpent removes the machinery that has outlived its use, and nothing that
// a person entered.
func (s *Store) DeleteSpent(ctx context.Context) error {
	// The margin covers a process whose clock runs behind.
	cutoff := s.clock.Now().Add(-time.Hour)
	for _, table := range []any{&Claim{}, &AttemptCounter{}, &Challenge{}, &RefreshToken{}} {
		if err := s.write(ctx).Where("expires_at < ?", cutoff).Delete(table).Error; err != nil {
			return err
		}
	}
	return s.write(ctx).Where("expires_at < ?", time.Now().UTC()).Delete(&Lease{}).Error
}
