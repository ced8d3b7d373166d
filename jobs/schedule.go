package jobs

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
	"github.com/robfig/cron/v3"
)

const scheduledTimeout = 2 * time.Hour

type schedule struct {
	spec string
	work func(context.Context) error
}

// scheduled is the job that a schedule puts in the queue.
type scheduled struct {
	Name string `json:"name"`
}

func (scheduled) Kind() string { return "scheduled" }

func (scheduled) InsertOpts() river.InsertOpts { return river.InsertOpts{MaxAttempts: 3} }

// Every schedules work by a five-field cron expression in the school's time zone.
// A run that falls while the school is down is skipped.
func (r *Runner) Every(spec, name string, work func(context.Context) error) {
	r.schedules[name] = schedule{spec: spec, work: work}
}

// RunNow does a schedule's work at once, in the caller's goroutine.
func (r *Runner) RunNow(ctx context.Context, name string) error {
	s, ok := r.schedules[name]
	if !ok {
		return fmt.Errorf("no job is named %q", name)
	}
	return s.work(ctx)
}

// RunCron queues the schedules' jobs on time, until ctx ends.
func (r *Runner) RunCron(ctx context.Context) error {
	timetable := cron.New(cron.WithLocation(r.Zone))
	for name, s := range r.schedules {
		_, err := timetable.AddFunc(s.spec, func() {
			if err := r.Tick(ctx, name, time.Now()); err != nil && ctx.Err() == nil {
				r.Log.ErrorContext(ctx, "cannot queue a scheduled job", "job", name, "error", err)
			}
		})
		if err != nil {
			return fmt.Errorf("the schedule of %s: %w", name, err)
		}
	}
	timetable.Start()
	<-ctx.Done()
	<-timetable.Stop().Done()
	return nil
}

// Tick queues a schedule's job for one minute of the timetable. Every process
// ticks, and the one that claims the minute queues the job.
func (r *Runner) Tick(ctx context.Context, name string, at time.Time) error {
	minute := at.UTC().Round(time.Minute)
	return r.Store.Tx(ctx, func(ctx context.Context) error {
		first, err := r.Store.Claim(ctx, "cron:"+name+":"+minute.Format(time.RFC3339), "cron", minute.Add(time.Hour))
		if !first {
			return err
		}
		return r.Store.Enqueue(ctx, scheduled{Name: name})
	})
}

func jobName(job *rivertype.JobRow) string {
	var args scheduled
	if job.Kind == args.Kind() && json.Unmarshal(job.EncodedArgs, &args) == nil {
		return args.Name
	}
	return job.Kind
}
