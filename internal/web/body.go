package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
)

// MaxJSONBody is the limit on every body that is not streamed.
const MaxJSONBody = 64 << 10

// chunked is fasthttp's content length for a body of unknown size.
const chunked = -1

// Bind decodes a request's JSON body. No body at all is an empty object.
func Bind[T any](c *fiber.Ctx) (T, error) {
	var value T
	body := Body(c)
	if len(body) == 0 {
		return value, nil
	}
	err := json.Unmarshal(body, &value)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		// The path also holds the names of embedded Go structs.
		name := wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		return value, fault.Field(name, i18n.M("field.wrong_type", "Field", name))
	}
	if err != nil {
		return value, fault.Field("body", i18n.M("error.malformed_json"))
	}
	return value, nil
}

// Body returns a request's body as it was sent, without a byte-order mark. Unlike
// Fiber's own, it never decompresses: that would be a way past the limit.
func Body(c *fiber.Ctx) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(c.Request().Body(), []byte("\ufeff")))
}

// LimitBody reads a body of at most limit bytes into memory. A larger one is
// refused by its declared length, before any of it is read.
func LimitBody(c *fiber.Ctx, limit int) error {
	length := c.Request().Header.ContentLength()
	if length > limit {
		return TooLarge(int64(limit))
	}
	if !c.Request().IsBodyStream() || length <= 0 && length != chunked {
		return nil
	}
	body, err := io.ReadAll(io.LimitReader(BodyStream(c), int64(limit)+1))
	if err != nil {
		return fault.ErrInvalidInput
	}
	if len(body) > limit {
		return TooLarge(int64(limit))
	}
	c.Request().SetBodyRaw(body)
	return nil
}

// BodyStream returns the body of a request under a [Server.Stream] prefix.
func BodyStream(c *fiber.Ctx) io.Reader {
	if stream := c.Context().RequestBodyStream(); stream != nil {
		return stream
	}
	return bytes.NewReader(c.Request().Body())
}

// TooLarge refuses input past a limit, naming the limit.
func TooLarge(limit int64) *fault.Error {
	size, unit := limit, "B"
	for _, larger := range []string{"KB", "MB", "GB"} {
		if size >= 1024 && size%1024 == 0 {
			size, unit = size/1024, larger
		}
	}
	return fault.ErrTooLarge.Saying(i18n.M("error.too_large_limit", "Limit", fmt.Sprintf("%d %s", size, unit))).With("limit", limit)
}
