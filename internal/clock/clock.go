// Package clock is the school's source of time. Rules never call time.Now,
// so a test can stand on either side of a deadline without sleeping.
package clock

import (
	"sync"
	"time"
)

// Clock tells the time, in UTC and to the microsecond, which is all that
// PostgreSQL keeps: a stored time reads back equal on both engines.
type Clock interface {
	Now() time.Time
}

// System is the wall clock.
type System struct{}

// Now returns the current time.
func (System) Now() time.Time { return storable(time.Now()) }

// Manual is a clock that moves only when told to. It is safe for concurrent use.
type Manual struct {
	mu  sync.RWMutex
	now time.Time
}

// NewManual returns a clock stopped at start.
func NewManual(start time.Time) *Manual { return &Manual{now: storable(start)} }

// Now returns the time at which the clock stands.
func (m *Manual) Now() time.Time {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.now
}

// Advance moves the clock forward by d.
func (m *Manual) Advance(d time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.now = storable(m.now.Add(d))
}

// Set moves the clock to t.
func (m *Manual) Set(t time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.now = storable(t)
}

// StartOfDay returns, in UTC, the midnight that began t's day in zone.
func StartOfDay(t time.Time, zone *time.Location) time.Time {
	year, month, day := t.In(zone).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, zone).UTC()
}

// StartOfNextDay returns, in UTC, the midnight that ends t's day in zone.
func StartOfNextDay(t time.Time, zone *time.Location) time.Time {
	year, month, day := t.In(zone).Date()
	return time.Date(year, month, day+1, 0, 0, 0, 0, zone).UTC()
}

// Day names t's day in zone as "2006-01-02", the form in which days are stored.
func Day(t time.Time, zone *time.Location) string {
	return t.In(zone).Format(time.DateOnly)
}

func storable(t time.Time) time.Time { return t.UTC().Truncate(time.Microsecond) }
