package media

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// MeterName is the meter of seconds of video fetched.
const MeterName = "video"

// flushEvery is how much metering a crash can lose, and how long another process
// takes to hear of it.
const flushEvery = 30 * time.Second

var errDailyCap = fault.New(fault.TooMany, "QUOTA_EXCEEDED")

// meter counts in memory what the people who are watching have fetched today.
type meter struct {
	mu       sync.Mutex
	readings map[store.Meter]*reading
	// flushing keeps two flushes from writing the same seconds.
	flushing sync.Mutex
}

type reading struct{ stored, unwritten int64 }

// spend adds seconds to a learner's day, unless the day's cap has been reached.
func (s *Service) spend(ctx context.Context, actor *session.Actor, seconds int64) error {
	now, zone, limit := s.Clock.Now(), s.Config.Zone(), s.Config.VideoLimits[actor.Tier]
	key := store.Meter{PersonID: actor.User.PersonID, Name: MeterName, Period: clock.Day(now, zone)}

	allowed, known := s.meter.add(key, seconds, limit, nil)
	if !known {
		stored, err := s.Store.Used(ctx, key)
		if err != nil {
			return err
		}
		allowed, _ = s.meter.add(key, seconds, limit, &reading{stored: stored})
	}
	if allowed {
		return nil
	}
	lifts := clock.StartOfNextDay(now, zone)
	return errDailyCap.Saying(i18n.M("video.daily_cap", "Limit", spoken(limit), "Until", i18n.DateTime(lifts, zone))).
		With("until", lifts).Lasting(lifts.Sub(now))
}

func spoken(d time.Duration) i18n.Text {
	if d%time.Hour == 0 {
		return i18n.M("video.hours", "Count", int(d/time.Hour))
	}
	return i18n.M("count.minutes", "Count", i18n.Minutes(d))
}

// add counts seconds if the reading is under limit. A meter that is not in memory
// starts from first, or without one is reported as unknown.
func (m *meter) add(key store.Meter, seconds int64, limit time.Duration, first *reading) (allowed, known bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := m.readings[key]
	if r == nil {
		if first == nil {
			return false, false
		}
		if m.readings == nil {
			m.readings = map[store.Meter]*reading{}
		}
		r, m.readings[key] = first, first
	}
	if time.Duration(r.stored+r.unwritten)*time.Second >= limit {
		return false, true
	}
	r.unwritten += seconds
	return true, true
}

// due returns what is to be written, and forgets those who have stopped watching.
func (m *meter) due() map[store.Meter]int64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	maps.DeleteFunc(m.readings, func(_ store.Meter, r *reading) bool { return r.unwritten == 0 })
	due := make(map[store.Meter]int64, len(m.readings))
	for key, r := range m.readings {
		due[key] = r.unwritten
	}
	return due
}

func (m *meter) written(seconds, totals map[store.Meter]int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for key, total := range totals {
		m.readings[key].stored = total
		m.readings[key].unwritten -= seconds[key]
	}
}

// FlushMeter writes what has been fetched since the last flush, in one
// transaction. After a failure it all waits for the next.
func (s *Service) FlushMeter(ctx context.Context) error {
	s.meter.flushing.Lock()
	defer s.meter.flushing.Unlock()
	due := s.meter.due()
	if len(due) == 0 {
		return nil
	}
	// Every process takes the rows in one order, so that two cannot deadlock.
	keys := slices.SortedFunc(maps.Keys(due), func(a, b store.Meter) int {
		return strings.Compare(a.PersonID+a.Period, b.PersonID+b.Period)
	})
	totals := make(map[store.Meter]int64, len(due))
	err := s.Store.Tx(ctx, func(ctx context.Context) (err error) {
		for _, key := range keys {
			if totals[key], err = s.Store.AddUsage(ctx, key, due[key]); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		s.meter.written(due, totals)
	}
	return err
}

// RunMeter flushes the meter regularly, and once more when ctx ends.
func (s *Service) RunMeter(ctx context.Context) error {
	ticker := time.NewTicker(flushEvery)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-ticker.C:
		}
		flushing, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		if err := s.FlushMeter(flushing); err != nil {
			s.Log.Warn("cannot write the video meter", "error", err)
		}
		cancel()
	}
	return nil
}
