package learning

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// MaxComment is the length of the longest comment, in characters.
	MaxComment     = 4000
	threadsPerPage = 20
)

// Comment is a comment as one learner reads it.
type Comment struct {
	ID string `json:"id"`
	// Author is empty if they have no name, or no account any more.
	Author string `json:"author"`
	Staff  bool   `json:"staff"`
	Mine   bool   `json:"mine"`
	// Hidden marks the empty head of a thread that lives on in its replies.
	Hidden    bool      `json:"hidden"`
	Text      string    `json:"text"`
	CreatedAt time.Time `json:"createdAt"`
	Likes     int       `json:"likes"`
	Liked     bool      `json:"liked"`
	Replies   []Comment `json:"replies"`
}

// Discussion is a page of a lesson's threads, newest first.
type Discussion struct {
	Comments []Comment `json:"comments"`
	// Total counts comments and replies, on all pages.
	Total int `json:"total"`
	// Next is the cursor of the following page, if there is one.
	Next string `json:"next,omitempty"`
}

// Comments returns the page of a lesson's discussion at a cursor, or for "" the first.
func (s *Service) Comments(ctx context.Context, user *store.User, lessonID, cursor string) (*Discussion, error) {
	if _, err := s.Media.OpenLesson(ctx, user, lessonID); err != nil {
		return nil, err
	}
	below, err := strconv.ParseInt(cursor, 10, 32)
	if cursor != "" && err != nil {
		return nil, fault.Field("cursor", i18n.M("field.wrong_type", "Field", "cursor"))
	}
	threads, err := s.Store.CommentThreads(ctx, user.ID, lessonID, int(below), threadsPerPage+1)
	if err != nil {
		return nil, err
	}
	page := &Discussion{Comments: []Comment{}}
	if len(threads) > threadsPerPage {
		threads = threads[:threadsPerPage]
		page.Next = strconv.Itoa(threads[threadsPerPage-1].Ordinal)
	}
	ids, places := make([]string, len(threads)), map[string]int{}
	for i, thread := range threads {
		ids[i], places[thread.ID] = thread.ID, i
		page.Comments = append(page.Comments, s.present(thread, user))
	}
	replies, err := s.Store.CommentReplies(ctx, user.ID, ids)
	if err != nil {
		return nil, err
	}
	for _, reply := range replies {
		thread := &page.Comments[places[*reply.ParentID]]
		thread.Replies = append(thread.Replies, s.present(reply, user))
	}
	page.Total, err = s.Store.CountVisibleComments(ctx, lessonID)
	return page, err
}

func (s *Service) present(c store.ReadComment, reader *store.User) Comment {
	shown := Comment{ID: c.ID, CreatedAt: c.CreatedAt, Hidden: c.HiddenAt != nil, Replies: []Comment{}}
	if shown.Hidden {
		return shown
	}
	shown.Text, shown.Likes, shown.Liked = c.Text, c.Likes, c.Liked
	if c.ByStaff {
		shown.Author, shown.Staff = s.Config.SchoolName, true
		return shown
	}
	shown.Text, shown.Mine = withoutPhone(c.Text, c.Phone), c.UserID == reader.ID
	if c.AuthorDeletedAt == nil {
		shown.Author = withoutPhone(strings.TrimSpace(c.FirstName+" "+c.LastName), c.Phone)
	}
	return shown
}

// Post adds a learner's comment to a lesson, in reply to another unless parentID is empty.
func (s *Service) Post(ctx context.Context, user *store.User, lessonID, parentID, words string) (Comment, error) {
	if _, err := s.Media.OpenLesson(ctx, user, lessonID); err != nil {
		return Comment{}, err
	}
	comment := store.Comment{LessonID: lessonID, UserID: user.ID, Text: words}
	if parentID != "" {
		parent, err := s.Store.Comment(ctx, text.Clean(parentID))
		if err != nil {
			return Comment{}, err
		}
		if parent.LessonID != lessonID {
			return Comment{}, fault.ErrNotFound
		}
		comment.ParentID = threadOf(parent)
	}
	if _, err := s.write(ctx, &comment); err != nil {
		return Comment{}, err
	}
	return s.present(store.ReadComment{Comment: comment, FirstName: user.FirstName, LastName: user.LastName, Phone: user.Phone}, user), nil
}

// write checks a comment's text and adds it to its lesson, which it returns.
func (s *Service) write(ctx context.Context, comment *store.Comment) (*store.Lesson, error) {
	comment.Text = text.CleanLines(comment.Text)
	var form fault.Form
	form.Require("text", comment.Text)
	form.Limit("text", comment.Text, MaxComment)
	if err := form.Err(); err != nil {
		return nil, err
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Lesson, error) {
		lesson, err := s.Store.LockLesson(ctx, comment.LessonID)
		if err != nil {
			return nil, err
		}
		return lesson, s.Store.CreateComment(ctx, comment)
	})
}

func threadOf(comment *store.Comment) *string {
	if comment.ParentID != nil {
		return comment.ParentID
	}
	return &comment.ID
}

// Retract hides a comment at its author's wish.
func (s *Service) Retract(ctx context.Context, user *store.User, commentID string) error {
	comment, err := s.openComment(ctx, user, commentID)
	if err != nil {
		return err
	}
	if comment.UserID != user.ID || comment.ByStaff {
		return fault.ErrNotFound
	}
	_, err = s.Store.HideComment(ctx, commentID, store.ByUser("").Actor)
	return err
}

// LikeComment gives a comment the learner's like, or takes it back.
func (s *Service) LikeComment(ctx context.Context, user *store.User, commentID string, on bool) error {
	if _, err := s.openComment(ctx, user, commentID); err != nil {
		return err
	}
	return s.Store.SetReaction(ctx, store.Reaction{SubjectID: commentID, Kind: store.Like, UserID: user.ID}, on)
}

// openComment returns a comment that the learner can see.
func (s *Service) openComment(ctx context.Context, user *store.User, commentID string) (*store.Comment, error) {
	comment, err := s.Store.Comment(ctx, commentID)
	if err != nil {
		return nil, err
	}
	if _, err := s.Media.OpenLesson(ctx, user, comment.LessonID); err != nil {
		return nil, err
	}
	if comment.HiddenAt != nil {
		return nil, fault.ErrNotFound
	}
	return comment, nil
}
