package media

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/trace"
	"github.com/darsxona/darsxona/store"
)

// ErrNotTraced refuses to look for a mark that a lesson has never had.
var ErrNotTraced = fault.New(fault.Conflict, "LESSON_NOT_MARKED")

// Trace looks for the account behind a leaked copy of a lesson, among everyone
// who has played it. It tries each marked video that the lesson has had, until
// one is recognised. Progress may be nil. It never blocks anyone.
func (s *Service) Trace(ctx context.Context, lessonID, leak string, progress func(done float64)) (report trace.Report, err error) {
	videos, err := s.markedVideos(ctx, lessonID)
	if err != nil {
		return report, err
	}
	viewers, err := s.Store.ViewerIDs(ctx, lessonID)
	if err != nil {
		return report, err
	}
	for i, video := range videos {
		found, err := trace.Run(ctx, trace.Request{
			Leak: leak, Video: s.stored(&video), Seed: video.MarkSeed, Candidates: viewers, Progress: progress,
		})
		if err != nil || found.Reason != trace.NotFound && found.Reason != trace.NoMark {
			return found, err
		}
		if i == 0 || report.Reason == trace.NotFound {
			report = found
		}
	}
	return report, nil
}

func (s *Service) markedVideos(ctx context.Context, lessonID string) ([]store.Video, error) {
	videos, err := s.Store.MarkedVideos(ctx, lessonID)
	if err != nil || len(videos) > 0 {
		return videos, err
	}
	if _, err := s.Store.Lesson(ctx, lessonID); err != nil {
		return nil, err
	}
	return nil, ErrNotTraced
}

// SubmitTrace queues a trace of an uploaded file. Its row gets the report.
func (s *Service) SubmitTrace(ctx context.Context, origin store.Origin, lessonID string, file File) (*store.Trace, error) {
	if _, err := s.markedVideos(ctx, lessonID); err != nil {
		return nil, err
	}
	t := &store.Trace{
		ID: store.NewID(), LessonID: lessonID, FileName: displayName(file.Name), Actor: origin.Actor,
		Work: store.Work{State: store.WorkQueued}, CreatedAt: s.Clock.Now(),
	}
	return t, s.takeOver(ctx, file, t.ID, func(ctx context.Context) error {
		return errors.Join(s.Store.SaveTrace(ctx, t), s.Queue.Trace(ctx, t.ID), s.Store.Audit(ctx, origin, "trace.started", "", t.ID))
	})
}

// RunTrace does a queued trace's work, and then deletes the leak.
func (s *Service) RunTrace(ctx context.Context, traceID string) error {
	t, err := s.Store.Trace(ctx, traceID)
	if err != nil || t.State == store.WorkDone || t.State == store.WorkFailed {
		return err
	}
	progress := s.noting(ctx, func(work store.Work) error { return s.Store.SetTraceWork(ctx, traceID, work) })
	report, err := s.Trace(ctx, t.LessonID, s.incoming(traceID), progress)
	switch {
	case err == nil:
		t.Work, t.Report = store.Work{State: store.WorkDone, Progress: 1}, &report
	case ctx.Err() != nil, store.IsUnavailable(err):
		return err
	default:
		t.Work = s.failed(ctx, err)
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		store.AfterCommit(ctx, func() { s.discard(s.incoming(traceID)) })
		if err := s.Store.SaveTrace(ctx, t); err != nil || report.Verdict != trace.Match {
			return err
		}
		return s.Store.Audit(ctx, store.Origin{Actor: t.Actor}, "trace.matched", report.Viewer, t.ID)
	})
}
