package store

import (
	"context"
	"time"

	"gorm.io/gorm"
)

// Comment is something said under a lesson.
type Comment struct {
	ID string `json:"id"`
	// Ordinal numbers a lesson's comments from 1, in the order of writing.
	Ordinal  int    `json:"-"`
	LessonID string `json:"lessonId"`
	UserID   string `json:"-"`
	// ParentID is the comment that began the thread. Replies do not nest further.
	ParentID  *string    `json:"parentId"`
	Text      string     `json:"text"`
	ByStaff   bool       `json:"-"`
	CreatedAt time.Time  `json:"createdAt"`
	HiddenAt  *time.Time `json:"hiddenAt"`
	// HiddenBy is the actor who hid it: "user" for its own author.
	HiddenBy string `json:"-"`
}

// CreateComment adds a comment to a locked lesson.
func (s *Store) CreateComment(ctx context.Context, comment *Comment) error {
	written, err := count[Comment](s.read(ctx).Where("lesson_id = ?", comment.LessonID))
	if err != nil {
		return err
	}
	comment.ID, comment.Ordinal = NewID(), written+1
	return s.write(ctx).Create(comment).Error
}

// Comment returns a comment, hidden or not.
func (s *Store) Comment(ctx context.Context, id string) (*Comment, error) {
	return one[Comment](s.read(ctx).Where("id = ?", id))
}

// HideComment hides a comment, and reports false if it already was.
func (s *Store) HideComment(ctx context.Context, id, actor string) (bool, error) {
	return changed(s.write(ctx).Model(&Comment{ID: id}).Where("hidden_at IS NULL").
		Updates(map[string]any{"hidden_at": s.clock.Now(), "hidden_by": actor}))
}

// ShowComment undoes a moderator's HideComment, and reports whether there was
// one. What an author took back stays hidden.
func (s *Store) ShowComment(ctx context.Context, id string) (bool, error) {
	return changed(s.write(ctx).Model(&Comment{ID: id}).Where("hidden_at IS NOT NULL AND hidden_by <> ?", ByUser("").Actor).
		Updates(map[string]any{"hidden_at": nil, "hidden_by": ""}))
}

// UserComments returns all that an account has written, oldest first.
func (s *Store) UserComments(ctx context.Context, userID string) ([]Comment, error) {
	return all[Comment](s.read(ctx).Where("user_id = ?", userID).Order("created_at, ordinal"))
}

// EraseComments empties and hides all that an account has written.
func (s *Store) EraseComments(ctx context.Context, userID string) error {
	return s.write(ctx).Model(&Comment{}).Where("user_id = ?", userID).
		Updates(map[string]any{"text": "", "hidden_at": s.clock.Now(), "hidden_by": ByUser("").Actor}).Error
}

// ReadComment is a comment with its author and likes, as one reader finds it.
type ReadComment struct {
	Comment
	FirstName       string
	LastName        string
	Phone           string
	AuthorDeletedAt *time.Time
	Likes           int
	Liked           bool
}

// CommentThreads returns the comments that begin a lesson's threads, newest first,
// from below an ordinal, or from the top for 0. A hidden one is among them as
// long as it has a visible reply.
func (s *Store) CommentThreads(ctx context.Context, readerID, lessonID string, below, limit int) ([]ReadComment, error) {
	query := s.readComments(ctx, readerID).Where("c.lesson_id = ? AND c.parent_id IS NULL", lessonID).
		Where("c.hidden_at IS NULL OR EXISTS (SELECT 1 FROM comments r WHERE r.parent_id = c.id AND r.hidden_at IS NULL)")
	if below > 0 {
		query = query.Where("c.ordinal < ?", below)
	}
	return all[ReadComment](query.Order("c.ordinal DESC").Limit(limit))
}

// CommentReplies returns the visible replies in some threads, oldest first.
func (s *Store) CommentReplies(ctx context.Context, readerID string, threadIDs []string) ([]ReadComment, error) {
	return all[ReadComment](s.readComments(ctx, readerID).Where("c.parent_id IN ? AND c.hidden_at IS NULL", threadIDs).Order("c.ordinal"))
}

// CountVisibleComments counts a lesson's comments and replies that are not hidden.
func (s *Store) CountVisibleComments(ctx context.Context, lessonID string) (int, error) {
	return count[Comment](s.read(ctx).Where("lesson_id = ? AND hidden_at IS NULL", lessonID))
}

func (s *Store) readComments(ctx context.Context, readerID string) *gorm.DB {
	return s.read(ctx).Table("comments c").Joins("JOIN users u ON u.id = c.user_id").Select(`
		c.*, u.first_name, u.last_name, u.phone, u.deleted_at AS author_deleted_at,
		(SELECT COUNT(*) FROM reactions x WHERE x.subject_id = c.id) AS likes,
		EXISTS (SELECT 1 FROM reactions x WHERE x.subject_id = c.id AND x.user_id = ?) AS liked`, readerID)
}

// LastAnsweredLessonID returns the lesson of a course with the latest staff reply
// in a thread that a learner has written in, or "".
func (s *Store) LastAnsweredLessonID(ctx context.Context, userID, courseID string) (string, error) {
	var id string
	err := s.read(ctx).Raw(`
		SELECT reply.lesson_id FROM comments own
		JOIN comments reply ON reply.parent_id = COALESCE(own.parent_id, own.id) AND reply.by_staff AND reply.hidden_at IS NULL
		JOIN lessons l ON l.id = reply.lesson_id
		WHERE own.user_id = ? AND l.course_id = ? ORDER BY reply.created_at DESC LIMIT 1`, userID, courseID).Scan(&id).Error
	return id, err
}
