package web_test

import (
	"net"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/gofiber/fiber/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/web"
)

// A connection that stayed corked would hold back the end of every later answer.
func TestAConnectionIsCorkedOnlyWhileAFileGoesOut(t *testing.T) {
	path := filepath.Join(t.TempDir(), "segment")
	require.NoError(t, os.WriteFile(path, []byte("video"), 0o600))
	corks := make(chan [2]int, 2)
	school := newSchool(t, schooltest.Wire(func(a *app.App) {
		a.Web.Router.Get("/file", func(c *fiber.Ctx) error {
			before, err := corkOf(t, c), web.SendFile(c, path, fiber.MIMEOctetStream)
			corks <- [2]int{before, corkOf(t, c)}
			if c.Context().ConnRequestNum() > 1 {
				c.Set("X-Reused", "yes")
			}
			return err
		})
	}))

	client := school.Device()
	for {
		response := client.Get("/file").OK()
		assert.Equal(t, "video", string(response.Body))
		require.Equal(t, [2]int{0, 1}, <-corks)
		if response.Header.Get("X-Reused") != "" {
			break
		}
	}
}

func corkOf(t *testing.T, c *fiber.Ctx) (value int) {
	raw, err := c.Context().Conn().(*net.TCPConn).SyscallConn()
	require.NoError(t, err)
	require.NoError(t, raw.Control(func(fd uintptr) { value, err = syscall.GetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_CORK) }))
	require.NoError(t, err)
	return value
}
