// Package need lets a test ask for something that is not part of Go. Without
// it the test skips with the reason, except under CI=true, where it fails.
package need

import (
	"os"
	"os/exec"
	"testing"
)

// FFmpeg requires ffmpeg and ffprobe on PATH.
func FFmpeg(t testing.TB) {
	t.Helper()
	Program(t, "ffmpeg")
	Program(t, "ffprobe")
}

// Chromium returns the path of a Chromium or Chrome on PATH.
func Chromium(t testing.TB) string {
	t.Helper()
	return Program(t, "chromium", "chromium-browser", "google-chrome")
}

// Postgres returns the URL of a server on which the test may create databases.
func Postgres(t testing.TB) string {
	t.Helper()
	url := os.Getenv("TEST_DATABASE_URL")
	if url == "" {
		Missing(t, "PostgreSQL: TEST_DATABASE_URL is not set")
	}
	return url
}

// Program returns the path of the first of the names that is on PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0]+": it is not on PATH")
	return ""
}

// Missing ends the test for want of what.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal("this test needs " + what)
	}
	t.Skip("this test needs " + what)
}
