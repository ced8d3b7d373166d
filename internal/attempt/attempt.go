// Package attempt limits guessing. Its counters are rows, so they survive a
// restart, are shared between processes, and cannot be raced past.
package attempt

import (
	"context"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// ErrTooMany refuses a try during a block, whether or not it was right.
var ErrTooMany = fault.New(fault.Forbidden, "TOO_MANY_ATTEMPTS")

// Rule says that Max counted tries within Window bring a block of Block.
type Rule struct {
	Max    int
	Window time.Duration
	Block  time.Duration
}

// Limiter applies rules to keys. A key must not hold a raw phone or e-mail.
type Limiter struct {
	Store *store.Store
	Clock clock.Clock
}

// Check refuses while key is blocked. It takes no lock: use it to spare costly
// work, and let [Limiter.Record] decide.
func (l *Limiter) Check(ctx context.Context, key string) error {
	counter, err := store.Optional(l.Store.AttemptCounter(ctx, key))
	if counter == nil {
		return err
	}
	return l.refusal(counter)
}

// Record refuses while key is blocked. Otherwise it counts the try if counts is
// true, and reports whether that began a block. Other tries at key wait for the
// current transaction; if that goes on to refuse, it must do so with store.Keep.
func (l *Limiter) Record(ctx context.Context, key string, rule Rule, counts bool) (blocked bool, err error) {
	return store.InTx(ctx, l.Store, func(ctx context.Context) (bool, error) {
		counter, err := l.Store.LockAttemptCounter(ctx, key)
		if err != nil {
			return false, err
		}
		if err := l.refusal(counter); err != nil || !counts {
			return false, err
		}
		now := l.Clock.Now()
		stale := func(at time.Time) bool { return now.Sub(at) >= rule.Window }
		counter.Recent = append(slices.DeleteFunc(counter.Recent, stale), now)
		counter.ExpiresAt = now.Add(max(rule.Window, rule.Block))

		blocked := len(counter.Recent) >= rule.Max
		if blocked {
			counter.Recent, counter.BlockedUntil = []time.Time{}, new(now.Add(rule.Block))
		}
		return blocked, l.Store.SaveAttemptCounter(ctx, counter)
	})
}

// Forget clears key's count and any block.
func (l *Limiter) Forget(ctx context.Context, key string) error {
	return l.Store.DeleteAttemptCounter(ctx, key)
}

func (l *Limiter) refusal(counter *store.AttemptCounter) error {
	if counter.BlockedUntil == nil {
		return nil
	}
	left := counter.BlockedUntil.Sub(l.Clock.Now())
	if left <= 0 {
		return nil
	}
	return ErrTooMany.Saying(i18n.M("error.too_many_attempts", "Minutes", i18n.Minutes(left))).Lasting(left)
}
