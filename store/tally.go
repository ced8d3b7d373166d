package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// AddToTally adds to a day's count of some event.
func (s *Store) AddToTally(ctx context.Context, name, day string, n int64) error {
	return s.write(ctx).Exec(`
		INSERT INTO daily_tallies (name, day, total) VALUES (?, ?, ?)
		ON CONFLICT (name, day) DO UPDATE SET total = daily_tallies.total + excluded.total`, name, day, n).Error
}

// Tally returns a day's count of some event.
func (s *Store) Tally(ctx context.Context, name, day string) (total int64, err error) {
	err = s.read(ctx).Raw(`SELECT total FROM daily_tallies WHERE name = ? AND day = ?`, name, day).Scan(&total).Error
	return total, err
}

// Happenings counts what took place in a span of time.
type Happenings struct {
	SignUps int64
	// Displaced is the sessions that a sign-in elsewhere ended.
	Displaced int64
	// LimitHits is the devices refused for want of a slot, each counted once.
	LimitHits int64
	Offences  int64
	Deletions int64
}

// Happenings counts from one time up to, and not including, another.
func (s *Store) Happenings(ctx context.Context, from, to time.Time) (h Happenings, err error) {
	const during = `created_at >= $1 AND created_at < $2`
	err = s.queryRow(ctx, `SELECT
		(SELECT COUNT(*) FROM users WHERE `+during+`),
		(SELECT COUNT(*) FROM sessions WHERE ended_at >= $1 AND ended_at < $2 AND end_reason = $3),
		(SELECT COUNT(DISTINCT user_id || client_key) FROM sign_ins WHERE `+during+` AND outcome = $4),
		(SELECT COUNT(*) FROM offences WHERE `+during+` AND dismissed_at IS NULL),
		(SELECT COUNT(*) FROM deletions WHERE `+during+`)`, from, to, EndElsewhere, OutcomeLimit,
	).Scan(&h.SignUps, &h.Displaced, &h.LimitHits, &h.Offences, &h.Deletions)
	return h, err
}

// Headcount is the school at this moment.
type Headcount struct {
	Learners    int64
	Paying      int64
	Blocked     int64
	OpenAlerts  int64
	OpenAppeals int64
}

// Headcount counts the live accounts, and what waits for an admin.
func (s *Store) Headcount(ctx context.Context) (h Headcount, err error) {
	err = s.queryRow(ctx, `SELECT
		(SELECT COUNT(*) FROM users WHERE deleted_at IS NULL),
		(SELECT COUNT(DISTINCT g.user_id) FROM grants g JOIN users u ON u.id = g.user_id AND u.deleted_at IS NULL
			WHERE g.revoked_at IS NULL AND g.starts_at <= $1 AND (g.ends_at IS NULL OR g.ends_at > $1) AND g.tier > $2),
		(SELECT COUNT(*) FROM users WHERE deleted_at IS NULL AND (banned OR blocked_until > $1)),
		(SELECT COUNT(*) FROM alerts WHERE handled_at IS NULL),
		(SELECT COUNT(*) FROM appeals WHERE answered_at IS NULL)`, s.clock.Now(), tier.Free,
	).Scan(&h.Learners, &h.Paying, &h.Blocked, &h.OpenAlerts, &h.OpenAppeals)
	return h, err
}

// Takings is the money of a span of time that has not been refunded.
type Takings struct {
	Sales int64
	Stars int64
	Tiyin int64
}

// Takings adds up the payments from one time up to, and not including, another.
func (s *Store) Takings(ctx context.Context, from, to time.Time) (t Takings, err error) {
	err = s.queryRow(ctx, `SELECT COUNT(*),
		COALESCE(SUM(CASE currency WHEN 'XTR' THEN amount END), 0), COALESCE(SUM(CASE currency WHEN 'UZS' THEN amount END), 0)
		FROM payments WHERE created_at >= $1 AND created_at < $2 AND state <> 'refunded'`, from, to,
	).Scan(&t.Sales, &t.Stars, &t.Tiyin)
	return t, err
}
