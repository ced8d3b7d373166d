package jobs

import (
	"context"

	"github.com/riverqueue/river"

	"github.com/darsxona/darsxona/internal/media"
)

// ownTimeout leaves the limit to the work, which knows how long its video is.
const ownTimeout = -1

// River's priorities: 1 goes first.
const awaitedPriority, idlePriority = 1, 4

type encodeVideo struct {
	EncodingID string `json:"encodingId"`
	Awaited    bool   `json:"awaited"`
}

func (encodeVideo) Kind() string { return "encode_video" }

func (job encodeVideo) InsertOpts() river.InsertOpts {
	if job.Awaited {
		return river.InsertOpts{Queue: HeavyQueue, Priority: awaitedPriority}
	}
	return river.InsertOpts{Queue: HeavyQueue, Priority: idlePriority}
}

type traceLeak struct {
	TraceID string `json:"traceId"`
}

func (traceLeak) Kind() string { return "trace_leak" }

func (traceLeak) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: HeavyQueue, Priority: awaitedPriority}
}

// WorkOnVideo makes the runner do the media service's work, and returns the queue to it.
func (r *Runner) WorkOnVideo(service *media.Service) media.Queue {
	HandleOrGiveUp(r, ownTimeout,
		func(ctx context.Context, job encodeVideo) error { return service.Encode(ctx, job.EncodingID) },
		func(ctx context.Context, job encodeVideo) error { return service.GiveUpEncoding(ctx, job.EncodingID) })
	HandleOrGiveUp(r, ownTimeout,
		func(ctx context.Context, job traceLeak) error { return service.RunTrace(ctx, job.TraceID) },
		func(ctx context.Context, job traceLeak) error { return service.GiveUpTrace(ctx, job.TraceID) })
	r.Every("41 4 * * *", "media-sweep", service.Sweep)
	return videoQueue{r}
}

type videoQueue struct{ runner *Runner }

func (q videoQueue) Encode(ctx context.Context, encodingID string, awaited bool) error {
	return q.runner.Store.Enqueue(ctx, encodeVideo{EncodingID: encodingID, Awaited: awaited})
}

func (q videoQueue) Trace(ctx context.Context, traceID string) error {
	return q.runner.Store.Enqueue(ctx, traceLeak{TraceID: traceID})
}
