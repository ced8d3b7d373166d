package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/riverqueue/river"
)

var errNeverFinished = errors.New("every attempt failed or was cut short by a crash")

// HandleOrGiveUp is [Handle] for work that someone is watching. Its last attempt
// goes to giveUp, because work that brings the process down cannot itself say
// that it has failed.
func HandleOrGiveUp[T river.JobArgs](r *Runner, timeout time.Duration, work, giveUp func(context.Context, T) error) {
	river.AddWorker(r.workers, &watchedWorker[T]{worker: worker[T]{timeout: timeout, work: work}, runner: r, giveUp: giveUp})
}

type watchedWorker[T river.JobArgs] struct {
	worker[T]
	runner *Runner
	giveUp func(context.Context, T) error
}

func (w *watchedWorker[T]) Work(ctx context.Context, job *river.Job[T]) error {
	if job.Attempt < maxAttempts {
		return w.worker.Work(ctx, job)
	}
	if err := w.giveUp(ctx, job.Args); err != nil {
		return err
	}
	return w.runner.Failed.Fire(ctx, Failure{Job: job.Kind, Err: errNeverFinished})
}
