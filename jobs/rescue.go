package jobs

import (
	"context"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/darsxona/darsxona/store"
)

// River takes a running job back only after the job's own timeout, which for a
// transcode is hours. So each process keeps a lease alive, and any process
// requeues the jobs of one whose lease has lapsed.
const (
	beatEvery = 5 * time.Second
	leaseTerm = 20 * time.Second
)

func workerLease(clientID string) string { return "worker:" + clientID }

func (r *Runner) keepWatch(ctx context.Context, queue *store.Queue) {
	ticker := time.NewTicker(beatEvery)
	defer ticker.Stop()
	// After an outage every lease has lapsed, so the living get a beat to renew theirs.
	for healthy := true; ; {
		if healthy {
			if err := r.rescue(ctx, queue); err != nil && ctx.Err() == nil {
				r.Log.WarnContext(ctx, "cannot look for abandoned jobs", "error", err)
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		held, _ := r.Store.LeaseIsHeld(ctx, workerLease(queue.ID())) // an error counts as lapsed
		healthy = r.beat(ctx, queue) && held
	}
}

func (r *Runner) beat(ctx context.Context, queue *store.Queue) bool {
	held, err := r.Store.HoldLease(ctx, workerLease(queue.ID()), queue.ID(), leaseTerm)
	if err != nil && ctx.Err() == nil {
		r.Log.WarnContext(ctx, "cannot renew the worker's lease", "error", err)
	}
	return held
}

func (r *Runner) rescue(ctx context.Context, queue *store.Queue) error {
	running, err := queue.JobList(ctx, river.NewJobListParams().States(rivertype.JobStateRunning))
	if err != nil {
		return err
	}
	for _, job := range running.Jobs {
		if len(job.AttemptedBy) == 0 {
			continue
		}
		alive, err := r.Store.LeaseIsHeld(ctx, workerLease(job.AttemptedBy[len(job.AttemptedBy)-1]))
		if err == nil && !alive {
			err = r.Store.RequeueJob(ctx, job.ID, job.Attempt)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
