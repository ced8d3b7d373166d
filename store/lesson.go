package store

import (
	"context"
	"time"

	"gorm.io/gorm"
)

// Module is a chapter of a course.
type Module struct {
	ID       string
	CourseID string
	Title    string
	// Source is the imported folder, by which a later import finds the module again.
	Source    string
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

// CreateModule adds a module.
func (s *Store) CreateModule(ctx context.Context, module *Module) error {
	return s.write(ctx).Create(module).Error
}

// CreateLesson adds a lesson.
func (s *Store) CreateLesson(ctx context.Context, lesson *Lesson) error {
	return s.write(ctx).Create(lesson).Error
}

// InsertModule adds a module to a locked course, moving those from its position on down.
func (s *Store) InsertModule(ctx context.Context, module *Module) error {
	if err := moveDown(s.write(ctx).Model(&Module{}).Where("course_id = ?", module.CourseID), module.Position); err != nil {
		return err
	}
	return s.CreateModule(ctx, module)
}

// InsertLesson adds a lesson to a locked course, moving those from its position on down.
func (s *Store) InsertLesson(ctx context.Context, lesson *Lesson) error {
	if err := moveDown(s.write(ctx).Model(&Lesson{}).Where("module_id = ?", lesson.ModuleID), lesson.Position); err != nil {
		return err
	}
	return s.CreateLesson(ctx, lesson)
}

func moveDown(siblings *gorm.DB, from int) error {
	return siblings.Where("position >= ?", from).Update("position", gorm.Expr("position + 1")).Error
}

// Lesson returns a lesson that has not been removed.
func (s *Store) Lesson(ctx context.Context, id string) (*Lesson, error) {
	return one[Lesson](s.read(ctx).Where("id = ? AND removed_at IS NULL", id))
}

// LockLesson is Lesson, and holds the lesson until the transaction ends.
func (s *Store) LockLesson(ctx context.Context, id string) (*Lesson, error) {
	return one[Lesson](s.locking(ctx).Where("id = ? AND removed_at IS NULL", id))
}

// Modules returns a course's modules in order.
func (s *Store) Modules(ctx context.Context, courseID string) ([]Module, error) {
	return all[Module](s.read(ctx).Where("course_id = ? AND removed_at IS NULL", courseID).Order("position, id"))
}

// Lessons returns a course's lessons in order, with or without a video.
func (s *Store) Lessons(ctx context.Context, courseID string) ([]Lesson, error) {
	return all[Lesson](s.read(ctx).Raw(`
		SELECT l.* FROM lessons l JOIN modules m ON m.id = l.module_id
		WHERE l.course_id = ? AND l.removed_at IS NULL AND m.removed_at IS NULL
		ORDER BY m.position, m.id, l.position, l.id`, courseID))
}

// Playable is a lesson that has its video.
type Playable struct {
	ID       string
	CourseID string
	VideoID  string
	Seconds  float64
}

// Playable returns a lesson if learners can see it.
func (s *Store) Playable(ctx context.Context, lessonID string) (*Playable, error) {
	return one[Playable](s.read(ctx).Raw(`
		SELECT l.id, l.course_id, l.video_id, v.seconds FROM lessons l JOIN videos v ON v.id = l.video_id
		WHERE l.id = ? AND l.removed_at IS NULL`, lessonID))
}

// Attachment is a file that comes with a lesson.
type Attachment struct {
	ID        string
	LessonID  string
	Name      string
	Size      int64
	CreatedAt time.Time
}

// CreateAttachment records a file that is in place.
func (s *Store) CreateAttachment(ctx context.Context, attachment *Attachment) error {
	return s.write(ctx).Create(attachment).Error
}

// Attachment returns an attachment.
func (s *Store) Attachment(ctx context.Context, id string) (*Attachment, error) {
	return one[Attachment](s.read(ctx).Where("id = ?", id))
}

// Attachments returns a lesson's files, oldest first.
func (s *Store) Attachments(ctx context.Context, lessonID string) ([]Attachment, error) {
	return all[Attachment](s.read(ctx).Where("lesson_id = ?", lessonID).Order("created_at, name, id"))
}

// DeleteAttachment forgets a file.
func (s *Store) DeleteAttachment(ctx context.Context, id string) error {
	return s.write(ctx).Delete(&Attachment{ID: id}).Error
}
