package admin

import (
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/gofiber/fiber/v2"
	tus "github.com/tus/tusd/v2/pkg/handler"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/upload"
	"github.com/darsxona/darsxona/internal/web"
)

// UploadsPath is where the tus protocol is spoken.
const UploadsPath = apiPath + "/uploads"

// maxDrain is more than a chunk from our own pages.
const maxDrain = 16 << 20

// uploaded is the body of a route that takes a finished upload.
type uploaded struct {
	UploadID string `json:"uploadId"`
}

func (h *Handler) routeUploads() {
	h.Web.Stream(UploadsPath)
	h.api(fiber.MethodPost, "/uploads", h.startUpload)
	h.api(fiber.MethodHead, "/uploads/:id", h.serveTus)
	h.api(fiber.MethodPatch, "/uploads/:id", h.serveTus)
	h.api(fiber.MethodDelete, "/uploads/:id", func(c *fiber.Ctx) error { return done(c, h.Uploads.Discard(pathID(c))) })
}

// startUpload refuses a file by its declared size, before any of it is sent.
func (h *Handler) startUpload(c *fiber.Ctx) error {
	kind := upload.Kind(tus.ParseMetadataHeader(c.Get("Upload-Metadata"))["kind"])
	limit, known := h.Uploads.Limits[kind]
	size, err := strconv.ParseInt(c.Get("Upload-Length"), 10, 64)
	switch {
	case !known:
		return fault.Field("kind", i18n.M("admin.field.choose"))
	case err != nil || size <= 0:
		return fault.Field("file", i18n.M("admin.field.empty_file"))
	case size > limit:
		return web.TooLarge(limit)
	case !h.Uploads.HasRoom(size):
		return web.ErrDiskFull
	}
	return h.serveTus(c)
}

// serveTus hands a request to the tus server with its body unread. Fiber's own
// adaptor for net/http would first load the body into memory.
func (h *Handler) serveTus(c *fiber.Ctx) error {
	var failure error
	ctx := upload.Watch(c.UserContext(), func(err error) { failure = err })
	request, err := http.NewRequestWithContext(ctx, c.Method(), "/", io.NopCloser(web.BodyStream(c)))
	if err != nil {
		return err
	}
	request.URL.Path += pathID(c)
	request.ContentLength = int64(max(-1, c.Request().Header.ContentLength()))
	for _, name := range []string{"Tus-Resumable", "Upload-Length", "Upload-Offset", "Upload-Metadata", fiber.HeaderContentType} {
		request.Header.Set(name, c.Get(name))
	}

	h.Tus.ServeHTTP(&tusResponse{c: c, header: http.Header{}}, request)
	if failure != nil {
		// A browser that is cut off while sending reports a lost connection, not our answer.
		_, _ = io.CopyN(io.Discard, web.BodyStream(c), maxDrain)
	}
	return failure
}

// tusResponse is an http.ResponseWriter over a Fiber response.
type tusResponse struct {
	c      *fiber.Ctx
	header http.Header
}

func (r *tusResponse) Header() http.Header { return r.header }

func (r *tusResponse) Write(body []byte) (int, error) { return r.c.Write(body) }

func (r *tusResponse) WriteHeader(status int) {
	for name := range r.header {
		r.c.Set(name, r.header.Get(name))
	}
	r.c.Status(status)
}

// SetReadDeadline lets the tus server give up on a connection that has gone silent.
func (r *tusResponse) SetReadDeadline(deadline time.Time) error {
	return r.c.Context().Conn().SetReadDeadline(deadline)
}

// SetWriteDeadline leaves the deadline to Fiber, which writes after the handler.
func (r *tusResponse) SetWriteDeadline(time.Time) error { return nil }
