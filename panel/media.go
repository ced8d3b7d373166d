package panel

import (
	"mime"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/web"
)

// streaming admits a request for any part of a video before send sees it.
func (h *Handler) streaming(send func(*fiber.Ctx, *media.Stream) error) fiber.Handler {
	return func(c *fiber.Ctx) error {
		client, err := h.Web.Client(c)
		if err != nil {
			return err
		}
		stream, err := h.Media.Open(c.UserContext(), media.Request{Token: c.Params("token"), Client: client, Bearer: web.Bearer(c)})
		if err != nil {
			return err
		}
		return send(c, stream)
	}
}

func sendMasterPlaylist(c *fiber.Ctx, stream *media.Stream) error {
	c.Set(fiber.HeaderContentType, hls.PlaylistType)
	return c.Send(stream.Layout.MasterPlaylist())
}

func sendMediaPlaylist(c *fiber.Ctx, stream *media.Stream) error {
	if _, ok := stream.Layout.Rendition(c.Params("rendition")); !ok {
		return fault.ErrNotFound
	}
	c.Set(fiber.HeaderContentType, hls.PlaylistType)
	return c.Send(stream.Layout.MediaPlaylist())
}

func sendKey(c *fiber.Ctx, stream *media.Stream) error {
	c.Set(fiber.HeaderContentType, fiber.MIMEOctetStream)
	return c.Send(stream.Key)
}

func (h *Handler) sendSegment(c *fiber.Ctx, stream *media.Stream) error {
	index, ok := hls.ParseSegmentName(c.Params("segment"))
	if !ok {
		return fault.ErrNotFound
	}
	path, err := h.Media.Segment(c.UserContext(), stream, c.Params("rendition"), index)
	if err != nil {
		return err
	}
	return web.SendFile(c, path, hls.SegmentType)
}

// sendAttachment offers a file for saving. Whatever it holds, it is never shown as a page.
func (h *Handler) sendAttachment(c *fiber.Ctx) error {
	attachment, path, err := h.Media.Download(c.UserContext(), web.Actor(c).User, web.Param(c, "id"))
	if err != nil {
		return err
	}
	c.Set(fiber.HeaderContentDisposition, mime.FormatMediaType("attachment", map[string]string{"filename": attachment.Name}))
	return web.SendFile(c, path, fiber.MIMEOctetStream)
}
