package learning

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/store"
)

// Materials are what stands under a lesson's video.
type Materials struct {
	ID       string `json:"id"`
	CourseID string `json:"courseId"`
	Title    string `json:"title"`
	// NotesHTML is safe to put in a page.
	NotesHTML   string       `json:"notesHtml"`
	Attachments []Attachment `json:"attachments"`
	Likes       int          `json:"likes"`
	Liked       bool         `json:"liked"`
	Favourite   bool         `json:"favourite"`
}

// Attachment is a file to download.
type Attachment struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Size int64  `json:"size"`
	URL  string `json:"url"`
}

// Materials returns a lesson's notes, files and likes.
func (s *Service) Materials(ctx context.Context, user *store.User, lessonID string) (*Materials, error) {
	if _, err := s.Media.OpenLesson(ctx, user, lessonID); err != nil {
		return nil, err
	}
	lesson, err := s.Store.Lesson(ctx, lessonID)
	if err != nil {
		return nil, err
	}
	files, err := s.Store.Attachments(ctx, lessonID)
	if err != nil {
		return nil, err
	}
	m := &Materials{ID: lesson.ID, CourseID: lesson.CourseID, Title: lesson.Title, Attachments: make([]Attachment, len(files))}
	for i, file := range files {
		m.Attachments[i] = Attachment{ID: file.ID, Name: file.Name, Size: file.Size, URL: media.AttachmentsPath + file.ID}
	}
	var errs [4]error
	m.NotesHTML, errs[0] = NotesHTML(lesson.Notes)
	m.Likes, errs[1] = s.Store.CountLikes(ctx, lessonID)
	m.Liked, errs[2] = s.Store.HasReaction(ctx, store.Reaction{SubjectID: lessonID, Kind: store.Like, UserID: user.ID})
	m.Favourite, errs[3] = s.Store.HasReaction(ctx, store.Reaction{SubjectID: lessonID, Kind: store.Favourite, UserID: user.ID})
	return m, errors.Join(errs[:]...)
}

// React likes a lesson or makes it a favourite, or takes that back.
func (s *Service) React(ctx context.Context, user *store.User, lessonID string, kind store.ReactionKind, on bool) error {
	if _, err := s.Media.OpenLesson(ctx, user, lessonID); err != nil {
		return err
	}
	return s.Store.SetReaction(ctx, store.Reaction{SubjectID: lessonID, Kind: kind, UserID: user.ID}, on)
}

// LastAnswered returns the lesson of a course in which staff last replied to the
// learner, or "" if there is none.
func (s *Service) LastAnswered(ctx context.Context, user *store.User, courseID string) (string, error) {
	return s.Store.LastAnsweredLessonID(ctx, user.ID, courseID)
}
