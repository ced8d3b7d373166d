//go:build linux

package speed

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/gofiber/fiber/v2"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/tests/process"
)

// outOfReach raises the two limits that a learner at full speed would run into.
// Both are still counted on every request.
var outOfReach = process.Settings{"API_RATE_PER_MINUTE": "1000000", "VIDEO_LIMITS": "free:3h,pro:100000h,ultra:100000h"}

// BenchmarkSession compares the checking of a session with a handler that does nothing.
func BenchmarkSession(b *testing.B) {
	const path = "/api/auth/session"
	targets := map[store.Engine]float64{store.SQLite: 0.33, store.Postgres: 0.20}
	onEachEngine(b, func(b *testing.B, engine store.Engine) {
		s := openSchool(b, engine, outOfReach)
		var checked, bare []call
		for _, l := range s.enrol(sized(1000, 100)) {
			response, err := l.Get(path)
			require.NoError(b, err)
			id, err := userIn(response.Body)
			require.NoError(b, err)
			require.Equal(b, l.id, id)
			checked = append(checked, call{path, l.Header, response.Body})
			bare = append(bare, call{path, l.Header, checked[0].want})
		}
		baseline := newTarget(b, serveBareFiber(b, path, checked[0].want), bare)
		atLeast(b, targets[engine], s.race(b, baseline, newTarget(b, s.URL, checked)), "of-fiber")
	})
}

// BenchmarkSegments compares authorised segments with the same files from nginx.
func BenchmarkSegments(b *testing.B) {
	onEachEngine(b, func(b *testing.B, engine store.Engine) {
		s := openSchool(b, engine, outOfReach)
		var checked, unchecked []call
		for i, p := range s.play(s.enrol(sized(1000, 100))) {
			index := i % segmentCount
			path, want := p.segment(index)
			checked = append(checked, call{path, p.Header, want})
			unchecked = append(unchecked, call{hls.SegmentPath("/", rendition, p.variant(index), index), p.Header, want})
		}
		baseline := newTarget(b, s.serveNginx(b, s.course.dir), unchecked)
		atLeast(b, 0.7, s.race(b, baseline, newTarget(b, s.URL, checked)), "of-nginx")
	})
}

// serveBareFiber answers with fixed bytes, and returns its URL.
func serveBareFiber(b *testing.B, path string, body []byte) string {
	app := fiber.New(fiber.Config{DisableStartupMessage: true})
	app.Get(path, func(c *fiber.Ctx) error { return c.Send(body) })
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(b, err)
	go func() { _ = app.Listener(listener) }() // a failure shows in the calls
	b.Cleanup(func() { require.NoError(b, app.Shutdown()) })
	return "http://" + listener.Addr().String()
}

// nginxConfig has the settings of Debian's own that bear on speed, with no access
// log and no limit on the requests of a connection. "user" counts only for root,
// whose files the workers could not read otherwise.
const nginxConfig = `
daemon off; user root; worker_processes auto; pid nginx.pid;
events { worker_connections 768; }
http {
	sendfile on; tcp_nopush on; access_log off; keepalive_requests 1000000;
	client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
	server { listen %s reuseport; root %q; }
}`

// serveNginx serves a folder to anyone, and returns its URL.
func (s *school) serveNginx(b *testing.B, root string) string {
	dir, address := b.TempDir(), process.FreeAddress(b)
	config := filepath.Join(dir, "nginx.conf")
	require.NoError(b, os.WriteFile(config, fmt.Appendf(nil, nginxConfig, address, root), 0o600))
	nginx := exec.Command(need.Program(b, "nginx", "/usr/sbin/nginx"), "-p", dir, "-c", config, "-e", "stderr")
	nginx.Stderr, nginx.SysProcAttr = os.Stderr, &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	require.NoError(b, nginx.Start())
	b.Cleanup(func() {
		require.NoError(b, nginx.Process.Signal(syscall.SIGTERM))
		require.NoError(b, nginx.Wait())
	})
	client := &process.Client{URL: "http://" + address}
	s.WaitUntil("nginx serves", func() bool {
		_, err := client.Get(hls.SegmentPath("/", rendition, hls.A, 0))
		return err == nil
	})
	return client.URL
}
