package admin

import (
	"context"
	"os"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/upload"
	"github.com/darsxona/darsxona/store"
)

func (h *Handler) routeVideos() {
	h.api(fiber.MethodPost, "/modules/:id/videos", action(h.addLessonFromVideo))
	h.api(fiber.MethodPut, "/lessons/:id/video", action(func(c *fiber.Ctx, body uploaded) error {
		return h.take(body, upload.Video, func(file media.File) error { return h.Media.Submit(c.UserContext(), origin(c), pathID(c), file) })
	}))
	h.api(fiber.MethodPost, "/lessons/:id/video/retry", func(c *fiber.Ctx) error {
		return done(c, h.Media.Retry(c.UserContext(), pathID(c)))
	})
	h.api(fiber.MethodPut, "/courses/:id/tracing", action(func(c *fiber.Ctx, body struct{ On bool }) error {
		return h.Media.SetTracing(c.UserContext(), origin(c), pathID(c), body.On)
	}))

	h.api(fiber.MethodPost, "/lessons/:id/attachments", action(h.attach))
	h.api(fiber.MethodDelete, "/attachments/:id", func(c *fiber.Ctx) error {
		return done(c, h.Media.Detach(c.UserContext(), origin(c), pathID(c)))
	})
}

// take gives a finished upload to use. If that fails the upload stays, so that
// trying again does not mean sending it again.
func (h *Handler) take(body uploaded, kind upload.Kind, use func(media.File) error) error {
	file, err := h.Uploads.Finished(body.UploadID, kind)
	if err != nil {
		return err
	}
	if err := use(media.File{Path: file.Path, Name: file.Name}); err != nil {
		return err
	}
	return h.Uploads.Discard(file.ID)
}

func (h *Handler) addLessonFromVideo(c *fiber.Ctx, body uploaded) error {
	return h.take(body, upload.Video, func(file media.File) error {
		return h.Store.Tx(c.UserContext(), func(ctx context.Context) error {
			lesson, err := h.Authoring.AddLesson(ctx, pathID(c), authoring.LessonForm{Title: authoring.TitleOfFile(file.Name)}, origin(c))
			if err != nil {
				return err
			}
			return h.Media.Submit(ctx, origin(c), lesson.ID, file)
		})
	})
}

func (h *Handler) attach(c *fiber.Ctx, body uploaded) error {
	return h.take(body, upload.Attachment, func(file media.File) error {
		content, err := os.Open(file.Path)
		if err != nil {
			return err
		}
		defer content.Close()
		_, err = h.Media.Attach(c.UserContext(), origin(c), pathID(c), file.Name, content)
		return err
	})
}

// progress is long work on a video, as partials/admin/progress shows it.
type progress struct {
	store.Work
	FileName string
	// Doing is the sentence for work that is running.
	Doing string
	// Retry is the route that queues failed work again, if that could help.
	Retry string
}

// Percent is how much is done.
func (p *progress) Percent() int { return int(100 * p.Progress) }

// Failure says why the work failed.
func (p *progress) Failure() i18n.Text { return media.Failure(p.Work) }

// videoWork returns what is under way for a course's lessons, or has failed, by lesson id.
func (h *Handler) videoWork(ctx context.Context, courseID string) (map[string]*progress, error) {
	encodings, err := h.Media.Encodings(ctx, courseID)
	work := make(map[string]*progress, len(encodings))
	for lessonID, encoding := range encodings {
		work[lessonID] = &progress{Work: encoding.Work, FileName: encoding.FileName, Doing: "admin.work." + string(encoding.Purpose)}
		if media.CanRetry(encoding) {
			work[lessonID].Retry = apiPath + "/lessons/" + lessonID + "/video/retry"
		}
	}
	return work, err
}
