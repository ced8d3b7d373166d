package staff

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/store"
)

const (
	refusalsTally = "http.401"
	flushEvery    = time.Minute
	flushTimeout  = 5 * time.Second
)

// Refusals counts 401 answers for the digest. It writes them out in batches, so
// a flood of bad requests is not a flood of writes.
type Refusals struct {
	Store *store.Store
	Clock clock.Clock
	Zone  *time.Location
	Log   *slog.Logger

	unwritten atomic.Int64
}

// Add counts one refusal.
func (r *Refusals) Add() { r.unwritten.Add(1) }

// Flush adds what has been counted to today's tally, or keeps it for the next try.
func (r *Refusals) Flush(ctx context.Context) error {
	n := r.unwritten.Swap(0)
	if n == 0 {
		return nil
	}
	err := r.Store.AddToTally(ctx, refusalsTally, clock.Day(r.Clock.Now(), r.Zone), n)
	if err != nil {
		r.unwritten.Add(n)
	}
	return err
}

// Run flushes every minute, and once more when ctx ends.
func (r *Refusals) Run(ctx context.Context) error {
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-time.After(flushEvery):
		}
		writing, cancel := context.WithTimeout(context.WithoutCancel(ctx), flushTimeout)
		if err := r.Flush(writing); err != nil {
			r.Log.WarnContext(ctx, "cannot write the count of 401 answers", "error", err)
		}
		cancel()
	}
	return nil
}
