package store

import (
	"context"
	"time"

	"gorm.io/gorm"
)

// Dated is an amount at a moment. The caller sorts these into the school's days,
// which SQLite, knowing no time zones, cannot.
type Dated struct {
	CreatedAt time.Time
	Amount    int64
}

// SalesSince returns the payments in one currency that have not been refunded.
func (s *Store) SalesSince(ctx context.Context, currency string, since time.Time) ([]Dated, error) {
	return dated(s.read(ctx).Model(&Payment{}).Where("currency = ? AND state <> ?", currency, PaymentRefunded), "amount", since)
}

// SignUpsSince returns a 1 for each new account.
func (s *Store) SignUpsSince(ctx context.Context, since time.Time) ([]Dated, error) {
	return dated(s.read(ctx).Model(&User{}), "1", since)
}

// DeletionsSince returns a 1 for each deletion of an account.
func (s *Store) DeletionsSince(ctx context.Context, since time.Time) ([]Dated, error) {
	return dated(s.read(ctx).Model(&Deletion{}), "1", since)
}

// RestorationsSince returns a 1 for each deleted account that its owner brought back.
func (s *Store) RestorationsSince(ctx context.Context, since time.Time) ([]Dated, error) {
	return dated(s.read(ctx).Model(&AuditEntry{}).Where("action = 'account.restored'"), "1", since)
}

func dated(query *gorm.DB, amount string, since time.Time) ([]Dated, error) {
	return all[Dated](query.Select("created_at, "+amount+" AS amount").Where("created_at >= ?", since.UTC()))
}

// LessonReach is how many learners got to a lesson, and through it.
type LessonReach struct {
	Title     string
	Started   int64
	Completed int64
}

// LessonReaches returns the reach of a course's playable lessons, in order.
func (s *Store) LessonReaches(ctx context.Context, courseID string) ([]LessonReach, error) {
	return all[LessonReach](s.read(ctx).Raw(`
		SELECT l.title, COUNT(w.user_id) AS started, COUNT(w.completed_at) AS completed
		FROM lessons l JOIN modules m ON m.id = l.module_id LEFT JOIN watchings w ON w.lesson_id = l.id
		WHERE l.course_id = ? AND l.removed_at IS NULL AND l.video_id IS NOT NULL
		GROUP BY l.id, m.id ORDER BY m.position, m.id, l.position, l.id`, courseID))
}

// DeviceSpread is how many accounts have a number of devices.
type DeviceSpread struct {
	Devices  int
	Accounts int64
}

// DeviceSpreads counts the live accounts that have any device, by how many they have.
func (s *Store) DeviceSpreads(ctx context.Context) ([]DeviceSpread, error) {
	return all[DeviceSpread](s.read(ctx).Raw(`
		SELECT devices, COUNT(*) AS accounts FROM (
			SELECT COUNT(*) AS devices FROM devices
			WHERE removed_at IS NULL AND user_id NOT IN (SELECT id FROM users WHERE deleted_at IS NOT NULL) GROUP BY user_id
		) per_account GROUP BY devices ORDER BY devices`))
}

// Churn counts people, however many accounts each has had.
type Churn struct {
	People int64
	// Left have deleted an account, and Returned of them have come back at least once.
	Left     int64
	Returned int64
}

// Churn counts since the school began.
func (s *Store) Churn(ctx context.Context) (c Churn, err error) {
	err = s.queryRow(ctx, `
		SELECT (SELECT COUNT(DISTINCT person_id) FROM users),
			COUNT(DISTINCT u.person_id), COUNT(DISTINCT CASE WHEN u.recreation_count > 0 THEN u.person_id END)
		FROM deletions d JOIN users u ON u.id = d.user_id`).Scan(&c.People, &c.Left, &c.Returned)
	return c, err
}
