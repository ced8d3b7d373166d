package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/trace"
)

// WorkState is where a long piece of work on a video stands.
type WorkState string

// The states.
const (
	WorkQueued  WorkState = "queued"
	WorkRunning WorkState = "running"
	WorkFailed  WorkState = "failed"
	WorkDone    WorkState = "done"
)

// Work is how far an encoding or a trace has come.
type Work struct {
	State WorkState
	// Progress goes from 0 to 1.
	Progress float64
	// Reason is the code of a failure.
	Reason string
}

func (w Work) columns() map[string]any {
	return map[string]any{"state": w.State, "progress": w.Progress, "reason": w.Reason}
}

// EncodingPurpose is why a video is being made.
type EncodingPurpose string

// The purposes. A lesson has at most one encoding of each.
const (
	// ForUpload makes a video of an uploaded file.
	ForUpload EncodingPurpose = "upload"
	// ForMark makes a marked copy of the lesson's video.
	ForMark EncodingPurpose = "mark"
)

// Encoding is a video that is being made for a lesson, or could not be. Its id,
// key and seed are fixed beforehand, so a job that is cut short finds its own files.
type Encoding struct {
	// ID becomes the video's.
	ID       string
	LessonID string
	Purpose  EncodingPurpose
	FileName string
	Key      []byte `json:"-"`
	MarkSeed []byte `json:"-"`
	Work
	CreatedAt time.Time
}

// AddEncoding adds an encoding, and reports false if its lesson has one of that purpose.
func (s *Store) AddEncoding(ctx context.Context, encoding *Encoding) (bool, error) {
	return insertOnce(s.write(ctx), encoding)
}

// Encoding returns an encoding.
func (s *Store) Encoding(ctx context.Context, id string) (*Encoding, error) {
	return one[Encoding](s.read(ctx).Where("id = ?", id))
}

// LessonEncodings returns a lesson's encodings, an upload first.
func (s *Store) LessonEncodings(ctx context.Context, lessonID string) ([]Encoding, error) {
	return all[Encoding](s.read(ctx).Where("lesson_id = ?", lessonID).Order("purpose DESC"))
}

// CourseEncodings returns the encodings of a course's lessons, uploads first.
func (s *Store) CourseEncodings(ctx context.Context, courseID string) ([]Encoding, error) {
	return all[Encoding](s.read(ctx).
		Where("lesson_id IN (SELECT id FROM lessons WHERE course_id = ? AND removed_at IS NULL)", courseID).Order("purpose DESC"))
}

// AbandonedEncodings returns the encodings of lessons that have been removed.
func (s *Store) AbandonedEncodings(ctx context.Context) ([]Encoding, error) {
	return all[Encoding](s.read(ctx).Where("lesson_id IN (SELECT id FROM lessons WHERE removed_at IS NOT NULL)"))
}

// SetEncodingWork notes how far an encoding has come, and reports whether it still exists.
func (s *Store) SetEncodingWork(ctx context.Context, id string, work Work) (bool, error) {
	return changed(s.write(ctx).Model(&Encoding{ID: id}).Updates(work.columns()))
}

// DeleteEncoding forgets an encoding, and reports whether this call was the one that did.
func (s *Store) DeleteEncoding(ctx context.Context, id string) (bool, error) {
	return changed(s.write(ctx).Delete(&Encoding{ID: id}))
}

// Trace is a search for the account behind a leaked copy of a lesson.
type Trace struct {
	ID       string
	LessonID string
	FileName string
	// Actor is who asked for it.
	Actor string
	Work
	// Report is set once the work is done.
	Report    *trace.Report `gorm:"serializer:json"`
	CreatedAt time.Time
}

// SaveTrace adds or rewrites a trace.
func (s *Store) SaveTrace(ctx context.Context, t *Trace) error { return s.write(ctx).Save(t).Error }

// Trace returns a trace.
func (s *Store) Trace(ctx context.Context, id string) (*Trace, error) {
	return one[Trace](s.read(ctx).Where("id = ?", id))
}

// Traces returns the latest traces, newest first.
func (s *Store) Traces(ctx context.Context, limit int) ([]Trace, error) {
	return all[Trace](s.read(ctx).Order("created_at DESC, id").Limit(limit))
}

// SetTraceWork notes how far a trace has come.
func (s *Store) SetTraceWork(ctx context.Context, id string, work Work) error {
	return s.write(ctx).Model(&Trace{ID: id}).Updates(work.columns()).Error
}
