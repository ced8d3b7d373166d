//go:build linux

package speed

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/tests/process"
)

// BenchmarkStrain is BenchmarkViewers while passwords are hashed and a video is
// encoded, both from its first second to its last.
func BenchmarkStrain(b *testing.B) {
	need.FFmpeg(b)
	onEachEngine(b, func(b *testing.B, engine store.Engine) {
		s := openSchool(b, engine)
		audience := s.play(s.enrol(sized(1000, 100)))
		encoding := s.startEncoding(b)
		stop := s.sendWrongPasswords(b, sized(200, 20))

		waits := s.watch(b, audience)
		require.True(b, encoding(), "the encoding did not last")
		refused, err := stop()
		require.NoError(b, err)
		b.Logf("%d wrong passwords were hashed and refused", refused)

		// The strictest player has only the segment that it is playing in hand.
		_, peak := s.server.Memory()
		atMost(b, milliseconds(segmentLength), milliseconds(percentile(waits.segments, 1)), "longest-wait-ms")
		atMost(b, 300, float64(peak)/megabyte, "peak-MB")
	})
}

// startEncoding uploads ten minutes of moving 720p to a lesson, and waits for the
// work to begin. The function that it returns tells whether it still goes on.
func (s *school) startEncoding(b *testing.B) (running func() bool) {
	dir := b.TempDir()
	for _, args := range [][]string{
		{"-f", "lavfi", "-i", "testsrc2=size=1280x720:rate=25:duration=2", "-preset", "ultrafast", "clip.mp4"},
		{"-stream_loop", "299", "-i", "clip.mp4", "-c", "copy", "lesson.mp4"},
	} {
		ffmpeg := exec.CommandContext(b.Context(), "ffmpeg", args...)
		ffmpeg.Dir = dir
		output, err := ffmpeg.CombinedOutput()
		require.NoError(b, err, "%s", output)
	}
	video, err := os.Open(filepath.Join(dir, "lesson.mp4"))
	require.NoError(b, err)
	defer video.Close()
	info, err := video.Stat()
	require.NoError(b, err)

	staff := s.Staff()
	uploaded := fmt.Sprintf(`{"uploadId": %q}`, upload(b, staff, video, info.Size()))
	_, err = staff.Do(http.MethodPut, "/api/admin/lessons/"+s.course.lessons[1].ID+"/video", strings.NewReader(uploaded))
	require.NoError(b, err)
	running = func() bool { return s.DB.Count(b, "encodings WHERE state = $1", store.WorkRunning) == 1 }
	s.WaitUntil("the encoding runs", running)
	return running
}

// sendWrongPasswords keeps a number of failing sign-ins in flight until it is
// stopped. Each names another phone, and each client has an address of its own,
// so no throttle spares the server a hash.
func (s *school) sendWrongPasswords(b *testing.B, parallel int) (stop func() (refused int64, err error)) {
	const mostEach = 60 // an address's allowance for a minute
	var (
		group errgroup.Group
		sent  atomic.Int64
	)
	ctx, cancel := context.WithCancel(b.Context())
	for range parallel {
		client := s.Device()
		group.Go(func() error {
			for range mostEach {
				_, err := client.Post("/api/auth/login", process.JSON{"login": fmt.Sprintf("+99891%07d", sent.Add(1)), "password": "not the password"})
				if refusal, ok := errors.AsType[*process.Refusal](err); !ok || refusal.Status != http.StatusUnauthorized {
					return errors.Join(errors.New("a wrong password was not refused as such"), err)
				}
				if ctx.Err() != nil {
					return nil //nolint:nilerr // The end of the run is no failure.
				}
			}
			return errors.New("the wrong passwords ran out early")
		})
	}
	return func() (int64, error) {
		cancel()
		err := group.Wait()
		return sent.Load(), err
	}
}
