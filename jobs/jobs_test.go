package jobs_test

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riverqueue/river"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
)

type chore struct{}

func (chore) Kind() string { return "chore" }

type lastChance struct{}

func (lastChance) Kind() string { return "last_chance" }

func (lastChance) InsertOpts() river.InsertOpts { return river.InsertOpts{MaxAttempts: 1} }

func newRunner(s *store.Store) *jobs.Runner {
	return jobs.New(jobs.Options{Store: s, Log: slog.New(slog.DiscardHandler), Zone: time.UTC, PollEvery: 20 * time.Millisecond})
}

func run(t *testing.T, runner *jobs.Runner) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, runner.Run(ctx)) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return stop
}

func receive[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(time.Minute):
		t.Fatal("the job never ran")
	}
	return value
}

func TestTwoProcessesQueueAScheduledMinuteOnce(t *testing.T) {
	t.Parallel()
	db := storetest.New(t)
	minute := time.Now().Truncate(time.Minute)
	var ticks sync.WaitGroup
	for _, skew := range []time.Duration{-2 * time.Second, 0, 3 * time.Second, time.Minute} {
		runner := newRunner(db.Open(t, clock.System{}))
		ticks.Go(func() { assert.NoError(t, runner.Tick(t.Context(), "digest", minute.Add(skew))) })
	}
	ticks.Wait()
	assert.Equal(t, 2, db.Count(t, "river_job"))
}

func TestAJobLeftRunningByADeadProcessIsTakenOver(t *testing.T) {
	t.Parallel()
	db := storetest.New(t)
	s, started := db.Open(t, clock.System{}), make(chan struct{}, 2)
	first := newRunner(s)
	jobs.Handle(first, time.Hour, func(ctx context.Context, _ chore) error {
		started <- struct{}{}
		<-ctx.Done()
		return ctx.Err()
	})
	require.NoError(t, s.Enqueue(t.Context(), chore{}))
	stop := run(t, first)
	receive(t, started)
	stop()
	require.Equal(t, 1, db.Count(t, "river_job WHERE attempt = 0"), "a shutdown costs no attempt")

	// A crash would have left it like this, even on its last attempt.
	db.Exec(t, "UPDATE river_job SET state = 'running', attempt = max_attempts")
	second := newRunner(s)
	jobs.Handle(second, time.Hour, func(context.Context, chore) error {
		started <- struct{}{}
		return nil
	})
	run(t, second)
	receive(t, started)
}

func TestAJobThatPanicsOnItsLastAttemptIsReported(t *testing.T) {
	t.Parallel()
	s := storetest.New(t).Open(t, clock.System{})
	runner, failures := newRunner(s), make(chan jobs.Failure, 2)
	var retried atomic.Bool
	jobs.Handle(runner, time.Minute, func(context.Context, lastChance) error { panic("a bug") })
	jobs.Handle(runner, time.Minute, func(context.Context, chore) error {
		if retried.Swap(true) {
			return s.Enqueue(context.Background(), lastChance{})
		}
		return errors.New("a passing failure")
	})
	runner.Failed.On(func(_ context.Context, failure jobs.Failure) error {
		failures <- failure
		return nil
	})
	require.NoError(t, s.Enqueue(t.Context(), chore{}))
	run(t, runner)

	failure := receive(t, failures)
	assert.Equal(t, "last_chance", failure.Job)
	assert.ErrorContains(t, failure.Err, "a bug")
}

func TestWatchedWorkThatKeepsCrashingTheProcessIsGivenUpAndReported(t *testing.T) {
	t.Parallel()
	db := storetest.New(t)
	s, happened := db.Open(t, clock.System{}), make(chan string, 3)
	runner := newRunner(s)
	note := func(what string) func(context.Context, chore) error {
		return func(context.Context, chore) error {
			happened <- what
			return nil
		}
	}
	jobs.HandleOrGiveUp(runner, time.Hour, note("worked"), note("gave up"))
	runner.Failed.On(func(_ context.Context, failure jobs.Failure) error {
		happened <- "reported " + failure.Job
		return nil
	})
	require.NoError(t, s.Enqueue(t.Context(), chore{}))
	db.Exec(t, "UPDATE river_job SET attempt = 7, max_attempts = 15")
	run(t, runner)

	assert.Equal(t, "gave up", receive(t, happened))
	assert.Equal(t, "reported chore", receive(t, happened))
}
