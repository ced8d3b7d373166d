package admin_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/upload"
)

// sendHead begins a request on a connection of its own, and leaves the body to the test.
func sendHead(t *testing.T, school *schooltest.School, staff *schooltest.Client, method, target string, length int64) net.Conn {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(school.URL, "http://"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	var cookies []string
	for _, cookie := range staff.Cookies() {
		cookies = append(cookies, cookie.String())
	}
	_, err = fmt.Fprintf(conn, "%s %s HTTP/1.1\r\nHost: school\r\nCookie: %s\r\nContent-Length: %d\r\n"+
		"Tus-Resumable: 1.0.0\r\nUpload-Offset: 0\r\nContent-Type: application/offset+octet-stream\r\n\r\n",
		method, strings.TrimPrefix(target, school.URL), strings.Join(cookies, "; "), length)
	require.NoError(t, err)
	return conn
}

func answerOn(t *testing.T, conn net.Conn) string {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(t, err)
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.Status + " " + string(body)
}

func TestAnUploadGoesOnAfterADroppedConnectionAndARestart(t *testing.T) {
	school, staff := newOffice(t)
	course, learner := school.Course(), school.Learner()
	content := bytes.Repeat([]byte("<script>alert(1)</script>"), 40_000)
	location := staff.StartUpload("attachment", `C:\Darslar\конспект.html`, int64(len(content))).OK().Header.Get("Location")
	attach := func() *schooltest.Response {
		return staff.Post("/api/admin/lessons/"+course.Lessons[0].ID+"/attachments", JSON{"uploadId": path.Base(location)})
	}

	const sent = 300_001
	conn := sendHead(t, school, staff, http.MethodPatch, location, int64(len(content)))
	_, err := conn.Write(content[:sent])
	require.NoError(t, err)
	require.NoError(t, conn.Close())
	school.WaitUntil("what was sent has been kept", func() bool {
		return staff.Do(http.MethodHead, location, nil).Header.Get("Upload-Offset") == strconv.Itoa(sent)
	})
	attach().Refused(404, "UPLOAD_UNFINISHED")

	school.Restart()
	assert.Equal(t, http.StatusConflict, staff.SendChunk(location, 0, content[:10]).Status)
	staff.SendChunk(location, sent, content[sent:]).OK()
	staff.Get(location).Refused(404, "NOT_FOUND")
	attach().OK()
	attach().Refused(404, "UPLOAD_UNFINISHED")

	attachments, err := school.Store.Attachments(t.Context(), course.Lessons[0].ID)
	require.NoError(t, err)
	require.Len(t, attachments, 1)
	assert.Equal(t, "конспект.html", attachments[0].Name)
	learner.Give(course.ID)
	_, stored, err := school.Media.Download(t.Context(), learner.Account(), attachments[0].ID)
	require.NoError(t, err)
	kept, err := os.ReadFile(stored)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(content, kept))
}

func TestOfSeveralSendersAtOneOffsetOneIsKept(t *testing.T) {
	school, staff := newOffice(t)
	location := staff.StartUpload("video", "a.mp4", 8000).OK().Header.Get("Location")
	sends := schooltest.Parallel(6, func(int) *schooltest.Response { return staff.SendChunk(location, 0, make([]byte, 4000)) })
	assert.Equal(t, map[string]int{"OK": 1, "409": 5}, schooltest.Tally(sends))

	stored, err := os.Stat(filepath.Join(school.Uploads.Dir, path.Base(location)))
	require.NoError(t, err)
	assert.EqualValues(t, 4000, stored.Size())
}

func TestAnUploadIsRefusedByItsDeclaredSize(t *testing.T) {
	school, staff := newOffice(t)
	assert.Contains(t, staff.StartUpload("video", "a.mp4", 10<<30+1).Refused(413, "TOO_LARGE").String("message"), "10 GB")
	assert.Contains(t, staff.StartUpload("attachment", "a.pdf", 100<<20+1).Refused(413, "TOO_LARGE").String("message"), "100 MB")
	staff.StartUpload("video", "empty.mp4", 0).Refused(400, "INVALID_INPUT")
	staff.StartUpload("other", "a", 1).Refused(400, "INVALID_INPUT")

	// The limit of one kind cannot be had by passing for another.
	lesson := "/api/admin/lessons/" + school.Course().Lessons[0].ID
	staff.Post(lesson+"/attachments", staff.Upload("video", "a.pdf", []byte("x"))).Refused(404, "UPLOAD_UNFINISHED")
	staff.Post(lesson+"/attachments", JSON{"uploadId": "../secret.key"}).Refused(404, "UPLOAD_UNFINISHED")
}

func TestAFullDiskIsNamedBeforeAnUploadAndDuringIt(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	school, staff := newOffice(t)
	const petabyte = 1 << 50
	school.Uploads.Limits[upload.Video] = petabyte
	staff.StartUpload("video", "a.mp4", petabyte).Refused(507, "DISK_FULL")

	location := staff.StartUpload("video", "a.mp4", 1<<20).OK().Header.Get("Location")
	file := filepath.Join(school.Uploads.Dir, path.Base(location))
	require.NoError(t, os.Remove(file))
	require.NoError(t, os.Symlink("/dev/full", file))
	assert.NotContains(t, string(staff.SendChunk(location, 0, make([]byte, 1<<20)).Refused(507, "DISK_FULL").Body), school.Uploads.Dir)
}

func TestOnlyAbandonedUploadsAreSweptAway(t *testing.T) {
	school, staff := newOffice(t)
	start := func() string { return staff.StartUpload("video", "a.mp4", 10).OK().Header.Get("Location") }
	abandoned, resumed := start(), start()
	files, err := filepath.Glob(filepath.Join(school.Uploads.Dir, "*"))
	require.NoError(t, err)
	for _, file := range files {
		require.NoError(t, os.Chtimes(file, time.Time{}, time.Now().Add(-upload.AbandonedAfter-time.Minute)))
	}
	staff.SendChunk(resumed, 0, []byte("12345")).OK()

	school.RunJob("abandoned_uploads")
	assert.Equal(t, http.StatusNotFound, staff.Do(http.MethodHead, abandoned, nil).Status)
	staff.SendChunk(resumed, 5, []byte("67890")).OK()
}
