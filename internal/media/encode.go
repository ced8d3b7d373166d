package media

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/transcode"
	"github.com/darsxona/darsxona/store"
)

// noteEvery is how often a job writes its progress down.
const noteEvery = 2 * time.Second

// errUnwanted ends an encoding that was cancelled or replaced, or whose lesson is gone.
var errUnwanted = errors.New("the encoding is no longer wanted")

// Encode does a queued encoding's work. It can be cut short at any point and run
// again: the lesson changes only in the last step, and in one transaction.
func (s *Service) Encode(ctx context.Context, encodingID string) error {
	encoding, err := store.Optional(s.Store.Encoding(ctx, encodingID))
	if err != nil || encoding != nil && encoding.State == store.WorkFailed {
		return err
	}
	if encoding != nil {
		err = s.produce(ctx, encoding)
	}
	switch {
	case encoding == nil, errors.Is(err, errUnwanted), errors.Is(err, store.ErrNotFound):
		return s.abandon(ctx, encodingID)
	case err == nil, ctx.Err() != nil, store.IsUnavailable(err):
		return err
	}
	encoding.Work = s.failed(ctx, err)
	if _, err := s.Store.SetEncodingWork(ctx, encodingID, encoding.Work); err != nil {
		return err
	}
	if !CanRetry(*encoding) {
		s.discard(s.incoming(encodingID))
	}
	return nil
}

// produce makes an encoding's video, unless a run that was cut short already
// has, and gives it to the lesson.
func (s *Service) produce(ctx context.Context, encoding *store.Encoding) error {
	lesson, err := s.Store.Lesson(ctx, encoding.LessonID)
	if err != nil {
		return err
	}
	layout, err := hls.ReadLayout(s.Config.VideoDir(encoding.ID))
	if err != nil {
		if layout, err = s.transcode(ctx, encoding, lesson); err != nil {
			return err
		}
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		course, err := s.Store.LockCourse(ctx, lesson.CourseID)
		if err != nil {
			return err
		}
		if _, err := s.Store.LockLesson(ctx, lesson.ID); err != nil {
			return err
		}
		wanted, err := s.drop(ctx, encoding.ID)
		if err != nil {
			return err
		}
		if !wanted {
			return errUnwanted
		}
		if err := s.Store.ReplaceVideo(ctx, videoOf(encoding, layout)); err != nil {
			return err
		}
		// Whatever was to be marked is no longer this lesson's video.
		if err := s.cancel(ctx, lesson.ID, store.ForMark); err != nil {
			return err
		}
		return s.markIfTraced(ctx, course, lesson.ID, layout)
	})
}

// markIfTraced catches a video that was begun before its locked course was switched to tracing.
func (s *Service) markIfTraced(ctx context.Context, course *store.Course, lessonID string, layout hls.Layout) error {
	if !course.Traced || layout.Marked {
		return nil
	}
	return s.enqueue(ctx, newEncoding(lessonID, store.ForMark))
}

func (s *Service) transcode(ctx context.Context, encoding *store.Encoding, lesson *store.Lesson) (layout hls.Layout, err error) {
	course, err := s.Store.Course(ctx, lesson.CourseID)
	if err != nil {
		return layout, err
	}
	working, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	job := s.jobFor(encoding, course.Traced || encoding.Purpose == store.ForMark)
	job.Progress = s.noting(ctx, func(work store.Work) error {
		wanted, err := s.Store.SetEncodingWork(ctx, encoding.ID, work)
		if err == nil && !wanted {
			stop(errUnwanted)
		}
		return err
	})

	if encoding.Purpose == store.ForUpload {
		layout, err = transcode.Encode(working, s.incoming(encoding.ID), job)
	} else {
		var plain *store.Video
		if plain, err = s.Store.Video(ctx, *lesson.VideoID); err == nil {
			layout, err = transcode.Reencode(working, s.stored(plain), job)
		}
	}
	if errors.Is(context.Cause(working), errUnwanted) {
		return layout, errUnwanted
	}
	return layout, err
}

func (s *Service) jobFor(encoding *store.Encoding, marked bool) transcode.Job {
	job := transcode.Job{Dir: s.Config.VideoDir(encoding.ID), Key: encoding.Key}
	if marked {
		job.Seed = encoding.MarkSeed
	}
	return job
}

func videoOf(encoding *store.Encoding, layout hls.Layout) *store.Video {
	video := &store.Video{ID: encoding.ID, LessonID: encoding.LessonID, Key: encoding.Key, Layout: layout, Seconds: layout.Duration}
	if layout.Marked {
		video.MarkSeed = encoding.MarkSeed
	}
	return video
}

// abandon removes what an encoding made, unless it became a lesson's video.
func (s *Service) abandon(ctx context.Context, encodingID string) error {
	if _, err := s.drop(ctx, encodingID); err != nil {
		return err
	}
	video, err := store.Optional(s.Store.Video(ctx, encodingID))
	if err != nil || video != nil {
		return err
	}
	return hls.Remove(s.Config.VideoDir(encodingID))
}

// noting notes that work has begun, and returns a listener that writes its
// progress down now and then. A note that fails does not stop the work.
func (s *Service) noting(ctx context.Context, note func(store.Work) error) func(done float64) {
	var last time.Time
	listener := func(done float64) {
		if time.Since(last) < noteEvery {
			return
		}
		last = time.Now()
		if err := note(store.Work{State: store.WorkRunning, Progress: done}); err != nil && ctx.Err() == nil {
			s.Log.WarnContext(ctx, "cannot note the progress of work on a video", "error", err)
		}
	}
	listener(0)
	return listener
}

// failed logs a failure for the operator, and returns what staff are told of it.
func (s *Service) failed(ctx context.Context, err error) store.Work {
	work := store.Work{State: store.WorkFailed, Reason: reasonUnexpected}
	if refusal, ok := errors.AsType[*transcode.Refusal](err); ok {
		work.Reason = string(refusal.Reason)
		s.Log.InfoContext(ctx, "a video was refused", "reason", refusal.Reason, "cause", refusal.Cause)
	} else {
		s.Log.ErrorContext(ctx, "work on a video failed", "error", err)
	}
	return work
}
