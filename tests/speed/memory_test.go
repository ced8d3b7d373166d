//go:build linux

package speed

import (
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/tests/process"
)

func bigSize() int64 { return sized[int64](2<<30, 100<<20) }

// BenchmarkUpload sends 2 GB in a single request, which is harder on the server
// than the chunks that the back office sends.
func BenchmarkUpload(b *testing.B) {
	s := openSchool(b, store.SQLite)
	staff, sent := s.Staff(), crc32.NewIEEE()
	before, _ := s.server.Memory()
	id := upload(b, staff, io.TeeReader(rand.NewChaCha8([32]byte{}), sent), bigSize())
	_, peak := s.server.Memory()

	file, err := os.Open(filepath.Join(s.DB.DataDir, "uploads", id))
	require.NoError(b, err)
	defer file.Close()
	stored := crc32.NewIEEE()
	_, err = io.Copy(stored, file)
	require.NoError(b, err)
	require.Equal(b, sent.Sum32(), stored.Sum32(), "the file is not what was sent")
	atMost(b, 100, float64(peak-before)/megabyte, "extra-MB")
}

// BenchmarkBackup backs up 2 GB of segments beside the running server. The
// command is a process of its own, so all of its memory is extra.
func BenchmarkBackup(b *testing.B) {
	s := openSchool(b, store.SQLite)
	for index := segmentCount; int64(index)*segmentBytes < bigSize(); index++ {
		file := hls.SegmentPath(s.course.dir, rendition, hls.A, index)
		require.NoError(b, os.WriteFile(file, s.course.segments[index%segmentCount][hls.A], 0o600))
	}
	archive := filepath.Join(b.TempDir(), "backup")
	peak := s.PeakOf("backup", archive)

	info, err := os.Stat(archive)
	require.NoError(b, err)
	require.Greater(b, info.Size(), bigSize(), "the backup lacks media")
	s.MustRun("restore", archive, "--check")
	atMost(b, 100, float64(peak)/megabyte, "extra-MB")
}

// upload sends a video to the back office, and returns the upload's id.
func upload(b *testing.B, staff *process.Client, content io.Reader, size int64) string {
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	created, err := staff.Do(http.MethodPost, "/api/admin/uploads", nil, "Tus-Resumable", "1.0.0",
		"Upload-Length", fmt.Sprint(size), "Upload-Metadata", "kind "+encode("video")+",filename "+encode("lesson.mp4"))
	require.NoError(b, err)
	location := created.Header.Get("Location")
	sent, err := staff.Do(http.MethodPatch, location, io.LimitReader(content, size), "Tus-Resumable", "1.0.0",
		"Upload-Offset", "0", "Content-Type", "application/offset+octet-stream")
	require.NoError(b, err)
	require.Equal(b, fmt.Sprint(size), sent.Header.Get("Upload-Offset"))
	return path.Base(location)
}
