package web

import (
	"errors"
	"fmt"
	"net"
	"os"
	"syscall"

	"github.com/gofiber/fiber/v2"
)

// SendFile hands an open file to the connection, which sends it by sendfile and
// closes it. Fiber's SendFile would keep it open in a cache, and would add a
// date by which the two variants of a segment could be told apart.
func SendFile(c *fiber.Ctx, path, contentType string) error {
	// O_NONBLOCK means nothing to a file, but without it Go spends four system calls
	// on setting and clearing it.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return fmt.Errorf("the media folder lacks a file: %w", err)
	}
	info, err := file.Stat()
	if err != nil {
		return errors.Join(err, file.Close())
	}
	conn := c.Context().Conn()
	cork(conn, true)
	c.Set(fiber.HeaderContentType, contentType)
	c.Response().SetBodyStream(corkedFile{file, conn}, int(info.Size()))
	return nil
}

// corkedFile lets the last of itself go out when the server has written it.
type corkedFile struct {
	*os.File
	conn net.Conn
}

func (f corkedFile) Close() error {
	cork(f.conn, false)
	return f.File.Close()
}
