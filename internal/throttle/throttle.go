// Package throttle limits how many requests a caller makes in a minute. It
// lives in memory: a restart forgives at most a minute. Limits that must
// survive a restart are in package attempt.
package throttle

import (
	"maps"
	"sync"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fault"
)

const window = time.Minute

// Throttle admits a number of requests per key in any sixty seconds. It is safe
// for concurrent use.
type Throttle struct {
	clock clock.Clock
	limit int
	// Times are kept as ages of the throttle, which the collector need not look into.
	born time.Time

	mu       sync.Mutex
	admitted map[string][]time.Duration // oldest first
	swept    time.Duration
}

// PerMinute returns a throttle. A limit of 0 admits everything.
func PerMinute(limit int, c clock.Clock) *Throttle {
	return &Throttle{clock: c, limit: limit, born: c.Now(), admitted: map[string][]time.Duration{}}
}

// Take counts a request, or refuses it with the time until one will be admitted.
func (t *Throttle) Take(key string) error { return t.admit(key, true) }

// Check refuses as Take would, without counting anything.
func (t *Throttle) Check(key string) error { return t.admit(key, false) }

func (t *Throttle) admit(key string, count bool) error {
	if t.limit == 0 {
		return nil
	}
	now := t.clock.Now().Sub(t.born)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.sweep(now)

	recent := t.admitted[key]
	for len(recent) > 0 && now-recent[0] >= window {
		recent = recent[1:]
	}
	if len(recent) >= t.limit {
		return fault.ErrRateLimited.Lasting(recent[0] + window - now)
	}
	if count {
		t.admitted[key] = append(recent, now)
	}
	return nil
}

// sweep forgets callers who have gone quiet, so memory follows current traffic.
func (t *Throttle) sweep(now time.Duration) {
	if now-t.swept < window {
		return
	}
	t.swept = now
	maps.DeleteFunc(t.admitted, func(_ string, times []time.Duration) bool {
		return now-times[len(times)-1] >= window
	})
}
