// Package jobs runs background work. Cron says when, and River, a durable queue
// in the school's own database, does the work: a job survives a crash, is retried
// when it fails, and runs in one process however many there are.
package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/darsxona/darsxona/internal/event"
	"github.com/darsxona/darsxona/store"
)

// HeavyQueue runs one job at a time, for work that would slow viewers down. A
// job chooses it in its InsertOpts.
const HeavyQueue = "heavy"

// maxAttempts is how often a job is started, unless it says otherwise.
const maxAttempts = 8

// Options are what the runner is made of.
type Options struct {
	Store *store.Store
	Log   *slog.Logger
	// Zone is the time zone of the schedules.
	Zone *time.Location
	// PollEvery is how soon a new job is noticed.
	PollEvery time.Duration
}

// Runner holds the workers and the schedules. They are added before it runs.
type Runner struct {
	Options
	// Failed fires when a job has used up its attempts.
	Failed event.Hook[Failure]

	workers   *river.Workers
	schedules map[string]schedule
}

// Failure is a job that has been given up on.
type Failure struct {
	Job string
	Err error
}

// New returns a runner with nothing to do.
func New(options Options) *Runner {
	r := &Runner{Options: options, workers: river.NewWorkers(), schedules: map[string]schedule{}}
	Handle(r, scheduledTimeout, func(ctx context.Context, job scheduled) error { return r.RunNow(ctx, job.Name) })
	return r
}

// Handle makes work the worker for jobs of type T. A job may run more than
// once, so work must be safe to repeat.
func Handle[T river.JobArgs](r *Runner, timeout time.Duration, work func(context.Context, T) error) {
	river.AddWorker(r.workers, &worker[T]{timeout: timeout, work: work})
}

type worker[T river.JobArgs] struct {
	river.WorkerDefaults[T]
	timeout time.Duration
	work    func(context.Context, T) error
}

func (w *worker[T]) Timeout(*river.Job[T]) time.Duration { return w.timeout }

func (w *worker[T]) Work(ctx context.Context, job *river.Job[T]) error {
	err := w.work(ctx, job.Args)
	if err != nil && errors.Is(ctx.Err(), context.Canceled) {
		// Shutdown is not the job's fault, and costs it no attempt.
		return river.JobSnooze(0)
	}
	return err
}

// Run works the queue until ctx ends. Jobs that are cut short go back into it.
func (r *Runner) Run(ctx context.Context) error {
	queue, err := r.Store.NewQueue(&river.Config{
		ID:                store.NewID(),
		Workers:           r.workers,
		Queues:            map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 4}, HeavyQueue: {MaxWorkers: 1}},
		MaxAttempts:       maxAttempts,
		PollOnly:          true,
		FetchPollInterval: r.PollEvery,
		FetchCooldown:     min(r.PollEvery, river.FetchCooldownDefault),
		ErrorHandler:      reporter{r},
		Logger:            slog.New(warningsOnly{r.Log.Handler()}),
	})
	if err != nil {
		return err
	}
	r.beat(ctx, queue)
	if err := queue.Start(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("start the job queue: %w", err)
	}
	r.keepWatch(ctx, queue)

	stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), 15*time.Second)
	defer cancel()
	return errors.Join(queue.StopAndCancel(stopping), r.Store.ReleaseLease(stopping, workerLease(queue.ID()), queue.ID()))
}

// reporter logs failures, and tells of those that are final.
type reporter struct{ runner *Runner }

func (h reporter) HandleError(ctx context.Context, job *rivertype.JobRow, err error) *river.ErrorHandlerResult {
	name := jobName(job)
	h.runner.Log.ErrorContext(ctx, "job failed", "job", name, "attempt", job.Attempt, "error", err)
	if job.Attempt >= job.MaxAttempts {
		if err := h.runner.Failed.Fire(context.WithoutCancel(ctx), Failure{Job: name, Err: err}); err != nil {
			h.runner.Log.ErrorContext(ctx, "cannot report a failed job", "job", name, "error", err)
		}
	}
	return nil
}

func (h reporter) HandlePanic(ctx context.Context, job *rivertype.JobRow, cause any, trace string) *river.ErrorHandlerResult {
	return h.HandleError(ctx, job, fmt.Errorf("panic: %v\n%s", cause, trace))
}

// warningsOnly hides River's running commentary.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
