package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/hls"
)

// Module is a chapter of a course.
type Module struct {
	ID        string
	CourseID  string
	Title     string
	Position  int
	RemovedAt *time.Time
}

// Lesson is one video of a course, with its notes. Learners see it once it has
// its video.
type Lesson struct {
	ID       string
	CourseID string
	ModuleID string
	VideoID  *string
	Title    string
	// Notes are Markdown.
	Notes string
	// Source identifies the imported file, so that an import adds it only once.
	Source    string
	Position  int
	CreatedAt time.Time
	RemovedAt *time.Time
}

// Video is an encoded, encrypted video in the media folder.
type Video struct {
	ID  string
	Key []byte
	// MarkSeed is nil unless the video carries the tracing mark.
	MarkSeed  []byte
	Layout    hls.Layout `gorm:"serializer:json"`
	Seconds   float64
	CreatedAt time.Time
}

// CreateModule adds a module.
func (s *Store) CreateModule(ctx context.Context, module *Module) error {
	return s.write(ctx).Create(module).Error
}

// CreateLesson adds a lesson.
func (s *Store) CreateLesson(ctx context.Context, lesson *Lesson) error {
	return s.write(ctx).Create(lesson).Error
}

// CreateVideo records a video whose files are in place.
func (s *Store) CreateVideo(ctx context.Context, video *Video) error {
	return s.write(ctx).Create(video).Error
}
