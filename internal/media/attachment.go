package media

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// MaxAttachment is the size of the largest attachment, in bytes.
const MaxAttachment = 100 << 20

// AttachmentsPath is the URL path under which attachments are served, by id.
const AttachmentsPath = "/attachments/"

var errAttachmentTooLarge = fault.ErrTooLarge.Saying(i18n.M("error.too_large_limit", "Limit", "100 MB")).With("limit", MaxAttachment)

// Attach stores a file for a lesson's learners. It reads content to its end, so
// it must not be called inside a transaction.
func (s *Service) Attach(ctx context.Context, origin store.Origin, lessonID, name string, content io.Reader) (*store.Attachment, error) {
	attachment := &store.Attachment{ID: store.NewID(), LessonID: lessonID, Name: displayName(name)}
	if attachment.Name == "" {
		return nil, fault.Field("name", i18n.M("field.required"))
	}
	if _, err := s.Store.Lesson(ctx, lessonID); err != nil {
		return nil, err
	}
	path := s.attachmentPath(attachment.ID)
	var err error
	if attachment.Size, err = saveAttachment(path, content); err == nil {
		err = s.Store.Tx(ctx, func(ctx context.Context) error {
			if err := s.Store.CreateAttachment(ctx, attachment); err != nil {
				return err
			}
			return s.Store.Audit(ctx, origin, "attachment.added", "", lessonID)
		})
	}
	if err != nil {
		s.discard(path)
		return nil, err
	}
	return attachment, nil
}

func saveAttachment(path string, content io.Reader) (int64, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return 0, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return 0, err
	}
	size, err := io.Copy(file, io.LimitReader(content, MaxAttachment+1))
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return 0, err
	}
	switch {
	case size == 0:
		return 0, fault.Field("file", i18n.M("video.empty_file"))
	case size > MaxAttachment:
		return 0, errAttachmentTooLarge
	}
	return size, nil
}

// Detach deletes an attachment.
func (s *Service) Detach(ctx context.Context, origin store.Origin, attachmentID string) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		attachment, err := s.Store.Attachment(ctx, attachmentID)
		if err != nil {
			return err
		}
		if err := s.Store.DeleteAttachment(ctx, attachment.ID); err != nil {
			return err
		}
		store.AfterCommit(ctx, func() { s.discard(s.attachmentPath(attachment.ID)) })
		return s.Store.Audit(ctx, origin, "attachment.removed", "", attachment.LessonID)
	})
}

// Download returns an attachment and the path of its file, if its course is open to the learner.
func (s *Service) Download(ctx context.Context, user *store.User, attachmentID string) (*store.Attachment, string, error) {
	attachment, err := s.Store.Attachment(ctx, attachmentID)
	if err != nil {
		return nil, "", err
	}
	if _, err := s.OpenLesson(ctx, user, attachment.LessonID); err != nil {
		return nil, "", err
	}
	return attachment, s.attachmentPath(attachment.ID), nil
}

func (s *Service) attachmentPath(id string) string {
	return filepath.Join(s.Config.AttachmentsDir(), id)
}
