package web

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/gofiber/fiber/v2"
	"github.com/valyala/fasthttp"

	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/static"
)

const cacheForever = "public, max-age=31536000, immutable"

// A cover gets a new name when it changes, so it too can be cached for good.
var coverName = regexp.MustCompile(`^[\w-]+\.(jpg|png|webp|svg)$`)

func (s *Server) routeAssets() {
	s.Router.Get(static.Prefix+"*", sendAsset)
	s.Router.Get(catalog.CoversPath+":name", s.sendCover)
}

func sendAsset(c *fiber.Ctx) error {
	asset, ok := static.Lookup(c.Path())
	if !ok {
		return fault.ErrNotFound
	}
	c.Set(fiber.HeaderCacheControl, "no-cache")
	if asset.Immutable {
		c.Set(fiber.HeaderCacheControl, cacheForever)
	}
	c.Set(fiber.HeaderETag, asset.ETag)
	c.Set(fiber.HeaderContentType, asset.ContentType)
	c.Vary(fiber.HeaderAcceptEncoding)
	if c.Get(fiber.HeaderIfNoneMatch) == asset.ETag {
		return c.SendStatus(fiber.StatusNotModified)
	}
	if asset.Gzipped != nil && c.Request().Header.HasAcceptEncoding("gzip") {
		c.Set(fiber.HeaderContentEncoding, "gzip")
		return c.Send(asset.Gzipped)
	}
	return c.Send(asset.Body)
}

func (s *Server) sendCover(c *fiber.Ctx) error {
	name := c.Params("name")
	if !coverName.MatchString(name) {
		return fault.ErrNotFound
	}
	image, err := os.ReadFile(filepath.Join(s.Config.CoversDir(), name))
	if errors.Is(err, fs.ErrNotExist) {
		return fault.ErrNotFound
	}
	if err != nil {
		return err
	}
	c.Set(fiber.HeaderCacheControl, cacheForever)
	return c.Type(filepath.Ext(name)).Send(image)
}

// compress gzips a page, for learners on mobile data. Pages hold no secret that
// compression could give away: sessions live in cookies and headers.
func compress(c *fiber.Ctx) {
	c.Vary(fiber.HeaderAcceptEncoding)
	if c.Request().Header.HasAcceptEncoding("gzip") {
		c.Set(fiber.HeaderContentEncoding, "gzip")
		c.Response().SetBodyRaw(fasthttp.AppendGzipBytes(nil, c.Response().Body()))
	}
}
