package store

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/hls"
)

// Video is an encoded, encrypted video in the media folder. Its files, key and
// layout never change: a lesson that needs others gets another video.
type Video struct {
	ID       string
	LessonID string
	Key      []byte
	// MarkSeed is nil unless the video carries the tracing mark.
	MarkSeed  []byte
	Layout    hls.Layout `gorm:"serializer:json"`
	Seconds   float64
	CreatedAt time.Time
	// RetiredAt is when another video took its place.
	RetiredAt *time.Time
}

// CreateVideo records a video whose files are in place.
func (s *Store) CreateVideo(ctx context.Context, video *Video) error {
	return s.write(ctx).Create(video).Error
}

// Video returns a video, retired or not.
func (s *Store) Video(ctx context.Context, id string) (*Video, error) {
	return one[Video](s.read(ctx).Where("id = ?", id))
}

// ReplaceVideo records a video, gives it to its locked lesson and retires the one before.
func (s *Store) ReplaceVideo(ctx context.Context, video *Video) error {
	err := s.write(ctx).Model(&Video{}).Where("lesson_id = ? AND retired_at IS NULL", video.LessonID).
		Update("retired_at", s.clock.Now()).Error
	if err != nil {
		return err
	}
	if err := s.CreateVideo(ctx, video); err != nil {
		return err
	}
	return s.write(ctx).Model(&Lesson{ID: video.LessonID}).Update("video_id", video.ID).Error
}

const unmarked = "COALESCE(LENGTH(mark_seed), 0) = 0"

// MarkedVideos returns every marked video that a lesson has had, the current one first.
func (s *Store) MarkedVideos(ctx context.Context, lessonID string) ([]Video, error) {
	return all[Video](s.read(ctx).Where("lesson_id = ?", lessonID).Not(unmarked).Order("retired_at IS NOT NULL, retired_at DESC"))
}

// UnmarkedLessonIDs returns the lessons of a course whose video has no mark, in order.
func (s *Store) UnmarkedLessonIDs(ctx context.Context, courseID string) ([]string, error) {
	var ids []string
	err := s.read(ctx).Raw(`
		SELECT l.id FROM lessons l JOIN videos v ON v.id = l.video_id JOIN modules m ON m.id = l.module_id
		WHERE l.course_id = ? AND l.removed_at IS NULL AND `+unmarked+` ORDER BY m.position, l.position`, courseID).Scan(&ids).Error
	return ids, err
}

// SpentVideoIDs returns the unmarked videos that were retired before a time.
// A marked one is never spent: old leaks are traced against it.
func (s *Store) SpentVideoIDs(ctx context.Context, before time.Time) ([]string, error) {
	var ids []string
	err := s.read(ctx).Model(&Video{}).Where("retired_at < ?", before).Where(unmarked).Pluck("id", &ids).Error
	return ids, err
}

// DeleteVideo forgets a retired video.
func (s *Store) DeleteVideo(ctx context.Context, id string) error {
	return s.write(ctx).Delete(&Video{ID: id}).Error
}
