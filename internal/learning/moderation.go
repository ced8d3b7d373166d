package learning

import (
	"context"
	"net/url"

	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// SetHidden hides a comment from learners, or shows it again. Its text is kept.
func (s *Service) SetHidden(ctx context.Context, origin store.Origin, commentID string, hidden bool) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		comment, err := s.Store.Comment(ctx, commentID)
		if err != nil {
			return err
		}
		var changed bool
		action := "comment.hidden"
		if hidden {
			changed, err = s.Store.HideComment(ctx, commentID, origin.Actor)
		} else {
			action = "comment.shown"
			changed, err = s.Store.ShowComment(ctx, commentID)
		}
		if !changed {
			return err
		}
		return s.Store.Audit(ctx, origin, action, comment.UserID, comment.ID)
	})
}

// Reply answers a comment in the school's name. The bot tells its author, and
// names only the course: neither the lesson nor the reply goes to Telegram.
func (s *Service) Reply(ctx context.Context, staff *session.Actor, commentID, text string) (*store.Comment, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Comment, error) {
		asked, err := s.Store.Comment(ctx, commentID)
		if err != nil {
			return nil, err
		}
		reply := &store.Comment{LessonID: asked.LessonID, UserID: staff.User.ID, ParentID: threadOf(asked), Text: text, ByStaff: true}
		lesson, err := s.write(ctx, reply)
		if err != nil {
			return nil, err
		}
		if err := s.Store.Audit(ctx, staff.Origin(), "comment.answered", asked.UserID, asked.ID); err != nil {
			return nil, err
		}
		if asked.ByStaff {
			return reply, nil
		}
		return reply, s.tellOfReply(ctx, asked.UserID, lesson)
	})
}

func (s *Service) tellOfReply(ctx context.Context, userID string, lesson *store.Lesson) error {
	learner, err := s.Store.User(ctx, userID)
	if err != nil || learner.IsDeleted() {
		return err
	}
	course, err := s.Store.Course(ctx, lesson.CourseID)
	if err != nil {
		return err
	}
	// The link leads through the learner's own replies, so even it does not name the lesson.
	link := s.Config.Link("/learn/" + url.PathEscape(course.ID) + "?reply=latest")
	return s.Outbox.ToLearner(ctx, learner, notify.Say(
		learner.Language.HTML("learn.bot.replied", "Course", course.Title),
		notify.Button{Label: learner.Language.T("learn.bot.read_reply"), URL: link}))
}
