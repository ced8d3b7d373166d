package store

import (
	"context"
	"time"
)

// OrderSearch narrows the list of orders.
type OrderSearch struct {
	// Reference is the id of an order or of one of its payments, ours or the provider's.
	Reference string
	UserID    string
	Status    OrderStatus
}

// OrderList returns a page of orders, newest first.
func (s *Store) OrderList(ctx context.Context, search OrderSearch, page int) (Page[Order], error) {
	query := s.read(ctx).Order("created_at DESC, id")
	if id := search.Reference; id != "" {
		query = query.Where("id IN (SELECT CAST(? AS TEXT) UNION SELECT order_id FROM payments WHERE id = ? OR charge_id = ?)", id, id, id)
	}
	if search.UserID != "" {
		query = query.Where("user_id = ?", search.UserID)
	}
	if search.Status != "" {
		query = query.Where("status = ?", search.Status)
	}
	return paged[Order](query, page)
}

// OrdersAfter returns the orders that follow one, oldest first. The zero order is before all.
func (s *Store) OrdersAfter(ctx context.Context, last Order, limit int) ([]Order, error) {
	return all[Order](s.read(ctx).Where("(created_at, id) > (?, ?)", last.CreatedAt, last.ID).Order("created_at, id").Limit(limit))
}

// PlacedComment is a comment with where it stands, for a moderator.
type PlacedComment struct {
	Comment
	LessonTitle string
	CourseTitle string
	// ParentText is what began the thread, if the comment is a reply.
	ParentText string
	// Answered says that staff have written in the thread since.
	Answered bool
}

// CommentFilter narrows the list of comments.
type CommentFilter string

// The filters. Any other lists all.
const (
	CommentsUnanswered CommentFilter = "unanswered"
	CommentsHidden     CommentFilter = "hidden"
)

// CommentList returns a page of the whole school's comments, newest first. What
// an author has taken back is not among them.
func (s *Store) CommentList(ctx context.Context, filter CommentFilter, page int) (Page[PlacedComment], error) {
	const answered = `EXISTS (SELECT 1 FROM comments r
		WHERE r.parent_id = COALESCE(c.parent_id, c.id) AND r.by_staff AND r.hidden_at IS NULL AND r.ordinal > c.ordinal)`
	query := s.read(ctx).Table("comments c").
		Select(`c.*, l.title AS lesson_title, k.title AS course_title, COALESCE(p.text, '') AS parent_text, `+answered+` AS answered`).
		Joins("JOIN lessons l ON l.id = c.lesson_id AND l.removed_at IS NULL JOIN courses k ON k.id = l.course_id").
		Joins("LEFT JOIN comments p ON p.id = c.parent_id AND p.hidden_at IS NULL").
		Where("c.hidden_by <> ?", ByUser("").Actor).Order("c.created_at DESC, c.ordinal DESC")
	switch filter {
	case CommentsUnanswered:
		query = query.Where("c.hidden_at IS NULL AND NOT c.by_staff AND NOT " + answered)
	case CommentsHidden:
		query = query.Where("c.hidden_at IS NOT NULL")
	}
	return paged[PlacedComment](query, page)
}

// LatestSignIns returns an account's last sign-ins up to a time, newest first.
func (s *Store) LatestSignIns(ctx context.Context, userID string, until time.Time, limit int) ([]SignIn, error) {
	return all[SignIn](s.read(ctx).Where("user_id = ? AND created_at <= ?", userID, until).Order("created_at DESC, id DESC").Limit(limit))
}

// NamedLesson is a lesson with its course's title.
type NamedLesson struct {
	ID          string
	Title       string
	CourseTitle string
	// Traceable says that it is still in its course, and that its video is marked.
	Traceable bool
}

// NamedLessons returns the lessons that can be traced or have been, in the catalogue's order.
func (s *Store) NamedLessons(ctx context.Context) ([]NamedLesson, error) {
	const traceable = `(l.removed_at IS NULL AND COALESCE(length(v.mark_seed), 0) > 0)`
	return all[NamedLesson](s.read(ctx).Raw(`
		SELECT l.id, l.title, c.title AS course_title, ` + traceable + ` AS traceable
		FROM lessons l JOIN modules m ON m.id = l.module_id JOIN courses c ON c.id = l.course_id LEFT JOIN videos v ON v.id = l.video_id
		WHERE ` + traceable + ` OR l.id IN (SELECT lesson_id FROM traces)
		ORDER BY c.position, c.id, m.position, l.position`))
}
