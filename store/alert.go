package store

import (
	"context"
	"time"

	"gorm.io/gorm"
)

// AlertKind is what an alert is about. The sentence "alert.kind.<kind>" names
// it, and "alert.advice.<kind>" says what to do.
type AlertKind string

// The six alerts.
const (
	AlertManyDevices AlertKind = "many_devices"
	AlertTravel      AlertKind = "travel"
	AlertPasswords   AlertKind = "passwords"
	AlertPhone       AlertKind = "phone"
	AlertBlock       AlertKind = "block"
	AlertSharing     AlertKind = "sharing"
)

// AlertAction is what an admin does about an alert. The sentence
// "alert.do.<action>" labels its button, and "alert.done.<action>" reports it.
type AlertAction string

// The actions.
const (
	ActionWarn    AlertAction = "warn"
	ActionBlock   AlertAction = "block"
	ActionExtend  AlertAction = "extend"
	ActionUnblock AlertAction = "unblock"
	ActionBan     AlertAction = "ban"
	ActionTrust   AlertAction = "trust"
	ActionDismiss AlertAction = "dismiss"
)

// Alert is something that the admins have been told.
type Alert struct {
	ID       int64
	UserID   string
	Kind     AlertKind
	Signal   Signal
	Evidence Evidence `gorm:"serializer:json"`
	// OffenceID is the offence that dismissing the alert withdraws, if any.
	OffenceID string
	// Repeats is how many later alerts were folded into this one.
	Repeats   int
	CreatedAt time.Time
	HandledAt *time.Time
	HandledBy string
	Action    AlertAction
}

// SaveAlert adds or rewrites an alert of a locked account.
func (s *Store) SaveAlert(ctx context.Context, alert *Alert) error {
	return s.write(ctx).Save(alert).Error
}

// Alert returns one alert.
func (s *Store) Alert(ctx context.Context, id int64) (*Alert, error) {
	return one[Alert](s.read(ctx).Where("id = ?", id))
}

// CaseFilter chooses a page of alerts or of appeals.
type CaseFilter struct {
	// UserID keeps to one account, unless it is empty.
	UserID string
	// Open leaves out what an admin has dealt with.
	Open   bool
	Offset int
	// Limit is the size of the page; 0 means all.
	Limit int
}

// Alerts returns a page of alerts, newest first, and how many match in all.
func (s *Store) Alerts(ctx context.Context, filter CaseFilter) ([]Alert, int, error) {
	return cases[Alert](s.read(ctx), filter, "handled_at IS NULL")
}

func cases[T any](query *gorm.DB, filter CaseFilter, isOpen string) ([]T, int, error) {
	if filter.UserID != "" {
		query = query.Where("user_id = ?", filter.UserID)
	}
	if filter.Open {
		query = query.Where(isOpen)
	}
	query = query.Session(&gorm.Session{})
	total, err := count[T](query)
	if err != nil {
		return nil, 0, err
	}
	if filter.Limit > 0 {
		query = query.Offset(filter.Offset).Limit(filter.Limit)
	}
	rows, err := all[T](query.Order("id DESC"))
	return rows, total, err
}
