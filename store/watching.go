package store

import (
	"context"
	"time"
)

// Watching is how far a learner has come in a lesson. It exists from their first play.
type Watching struct {
	UserID   string  `json:"-" gorm:"primaryKey"`
	LessonID string  `json:"lessonId" gorm:"primaryKey"`
	Position float64 `json:"position"`
	// Seen has a bit for each second of the video that was played, and
	// SeenSeconds counts them.
	Seen        []byte     `json:"-"`
	SeenSeconds int        `json:"seenSeconds"`
	CreatedAt   time.Time  `json:"startedAt"`
	SavedAt     time.Time  `json:"savedAt"`
	CompletedAt *time.Time `json:"completedAt"`
}

// StartWatching notes that a learner plays a lesson now, and returns where they are in it.
func (s *Store) StartWatching(ctx context.Context, userID, lessonID string) (*Watching, error) {
	now := s.clock.Now()
	err := s.write(ctx).Exec(`
		INSERT INTO watchings (user_id, lesson_id, position, seen_seconds, created_at, saved_at) VALUES (?, ?, 0, 0, ?, ?)
		ON CONFLICT (user_id, lesson_id) DO UPDATE SET saved_at = excluded.saved_at`, userID, lessonID, now, now).Error
	if err != nil {
		return nil, err
	}
	return one[Watching](s.read(ctx).Where("user_id = ? AND lesson_id = ?", userID, lessonID))
}

// LockWatching returns a learner's progress and holds it until the transaction ends.
func (s *Store) LockWatching(ctx context.Context, userID, lessonID string) (*Watching, error) {
	return one[Watching](s.locking(ctx).Where("user_id = ? AND lesson_id = ?", userID, lessonID))
}

// SaveWatching rewrites locked progress.
func (s *Store) SaveWatching(ctx context.Context, watching *Watching) error {
	return s.write(ctx).Save(watching).Error
}

// Watchings returns a learner's progress in every lesson that they have played.
func (s *Store) Watchings(ctx context.Context, userID string) ([]Watching, error) {
	return all[Watching](s.read(ctx).Where("user_id = ?", userID).Order("created_at, lesson_id"))
}

// ViewerIDs returns everyone who has played a lesson.
func (s *Store) ViewerIDs(ctx context.Context, lessonID string) ([]string, error) {
	var ids []string
	err := s.read(ctx).Model(&Watching{}).Where("lesson_id = ?", lessonID).Pluck("user_id", &ids).Error
	return ids, err
}

// LessonStanding is a playable lesson, and where one learner stands in it.
type LessonStanding struct {
	ID          string
	CourseID    string
	ModuleID    string
	ModuleTitle string
	Title       string
	Seconds     float64
	Position    float64
	SeenSeconds int
	// SavedAt is nil if they have never played it.
	SavedAt     *time.Time
	CompletedAt *time.Time
	Favourite   bool
}

// LessonStandings returns the playable lessons of some courses, in order within each.
func (s *Store) LessonStandings(ctx context.Context, userID string, courseIDs ...string) ([]LessonStanding, error) {
	return all[LessonStanding](s.read(ctx).Raw(`
		SELECT l.id, l.course_id, l.module_id, m.title AS module_title, l.title, v.seconds,
			COALESCE(w.position, 0) AS position, COALESCE(w.seen_seconds, 0) AS seen_seconds, w.saved_at, w.completed_at,
			r.user_id IS NOT NULL AS favourite
		FROM lessons l JOIN modules m ON m.id = l.module_id JOIN videos v ON v.id = l.video_id
		LEFT JOIN watchings w ON w.user_id = ? AND w.lesson_id = l.id
		LEFT JOIN reactions r ON r.user_id = ? AND r.subject_id = l.id AND r.kind = ?
		WHERE l.course_id IN ? AND l.removed_at IS NULL AND m.removed_at IS NULL
		ORDER BY m.position, m.id, l.position, l.id`, userID, userID, Favourite, courseIDs))
}

// StudyDay is how much video a learner watched on one of the school's days.
type StudyDay struct {
	UserID  string `json:"-"`
	Day     string `json:"day"`
	Seconds int    `json:"seconds"`
}

// AddStudy adds to a learner's day.
func (s *Store) AddStudy(ctx context.Context, study StudyDay) error {
	return s.write(ctx).Exec(`
		INSERT INTO study_days (user_id, day, seconds) VALUES (?, ?, ?)
		ON CONFLICT (user_id, day) DO UPDATE SET seconds = study_days.seconds + excluded.seconds`,
		study.UserID, study.Day, study.Seconds).Error
}

// StudyDays returns the days on which a learner watched anything, oldest first.
func (s *Store) StudyDays(ctx context.Context, userID string) ([]StudyDay, error) {
	return all[StudyDay](s.read(ctx).Where("user_id = ?", userID).Order("day"))
}
