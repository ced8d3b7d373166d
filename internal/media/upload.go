package media

import (
	"context"
	"slices"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/transcode"
	"github.com/darsxona/darsxona/store"
)

// ErrNothingToRetry refuses a retry that could only fail in the same way.
var ErrNothingToRetry = fault.New(fault.Conflict, "NOTHING_TO_RETRY")

// reasonUnexpected stands for every failure that is not a [transcode.Refusal].
const reasonUnexpected = "unexpected"

// Failure says why work failed. It is meaningful only in the state [store.WorkFailed].
func Failure(work store.Work) i18n.Text { return i18n.M("video.failure." + work.Reason) }

// CanRetry reports whether an encoding failed through no fault of its file.
func CanRetry(e store.Encoding) bool {
	return e.State == store.WorkFailed &&
		(e.Purpose == store.ForMark || e.Reason == reasonUnexpected || transcode.Reason(e.Reason).Retryable())
}

// Submit queues an uploaded file to become a lesson's video, in place of any
// earlier upload that is not done. The lesson plays its old video until then.
func (s *Service) Submit(ctx context.Context, origin store.Origin, lessonID string, file File) error {
	encoding := newEncoding(lessonID, store.ForUpload)
	encoding.FileName = displayName(file.Name)
	return s.takeOver(ctx, file, encoding.ID, func(ctx context.Context) error {
		if _, err := s.Store.LockLesson(ctx, lessonID); err != nil {
			return err
		}
		if err := s.cancel(ctx, lessonID, store.ForUpload); err != nil {
			return err
		}
		if err := s.enqueue(ctx, encoding); err != nil {
			return err
		}
		return s.Store.Audit(ctx, origin, "video.uploaded", "", lessonID)
	})
}

// Encodings returns what is being made for a course's lessons, or has failed, by
// lesson id. An upload hides a marking. A lesson that is ready has no entry.
func (s *Service) Encodings(ctx context.Context, courseID string) (map[string]store.Encoding, error) {
	encodings, err := s.Store.CourseEncodings(ctx, courseID)
	byLesson := make(map[string]store.Encoding, len(encodings))
	for _, encoding := range slices.Backward(encodings) {
		byLesson[encoding.LessonID] = encoding
	}
	return byLesson, err
}

// Retry queues a lesson's failed encoding again.
func (s *Service) Retry(ctx context.Context, lessonID string) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Store.LockLesson(ctx, lessonID); err != nil {
			return err
		}
		encodings, err := s.Store.LessonEncodings(ctx, lessonID)
		if err != nil {
			return err
		}
		at := slices.IndexFunc(encodings, CanRetry)
		if at < 0 {
			return ErrNothingToRetry
		}
		if _, err := s.Store.SetEncodingWork(ctx, encodings[at].ID, store.Work{State: store.WorkQueued}); err != nil {
			return err
		}
		return s.Queue.Encode(ctx, encodings[at].ID, true)
	})
}

// SetTracing switches a course's marking. On, it has the videos re-encoded in the
// background. Off, it leaves marked videos as they are: copies already handed out
// stay traceable, and the picture is spared another encoding.
func (s *Service) SetTracing(ctx context.Context, origin store.Origin, courseID string, on bool) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		course, err := s.Store.LockCourse(ctx, courseID)
		if err != nil {
			return err
		}
		if course.Traced != on {
			course.Traced = on
			if err := s.Store.SaveCourse(ctx, course); err != nil {
				return err
			}
			action := map[bool]string{true: "tracing.on", false: "tracing.off"}[on]
			if err := s.Store.Audit(ctx, origin, action, "", course.Slug); err != nil {
				return err
			}
		}
		unmarked, err := s.Store.UnmarkedLessonIDs(ctx, courseID)
		for _, lessonID := range unmarked {
			if on {
				err = s.enqueue(ctx, newEncoding(lessonID, store.ForMark))
			} else {
				err = s.cancel(ctx, lessonID, store.ForMark)
			}
			if err != nil {
				break
			}
		}
		return err
	})
}

func newEncoding(lessonID string, purpose store.EncodingPurpose) *store.Encoding {
	return &store.Encoding{
		ID: store.NewID(), LessonID: lessonID, Purpose: purpose, Key: hls.NewKey(), MarkSeed: mark.NewSeed(),
		Work: store.Work{State: store.WorkQueued},
	}
}

// enqueue adds an encoding and its job, unless the lesson has one of that purpose.
func (s *Service) enqueue(ctx context.Context, encoding *store.Encoding) error {
	added, err := s.Store.AddEncoding(ctx, encoding)
	if !added {
		return err
	}
	return s.Queue.Encode(ctx, encoding.ID, encoding.Purpose == store.ForUpload)
}

// cancel drops a lesson's encoding. A job that is working on it notices, and stops.
func (s *Service) cancel(ctx context.Context, lessonID string, purpose store.EncodingPurpose) error {
	encodings, err := s.Store.LessonEncodings(ctx, lessonID)
	for _, encoding := range encodings {
		if encoding.Purpose == purpose {
			_, err = s.drop(ctx, encoding.ID)
		}
	}
	return err
}

// drop forgets an encoding and its upload, and reports whether it still existed.
func (s *Service) drop(ctx context.Context, encodingID string) (bool, error) {
	existed, err := s.Store.DeleteEncoding(ctx, encodingID)
	if err == nil {
		store.AfterCommit(ctx, func() { s.discard(s.incoming(encodingID)) })
	}
	return existed, err
}
