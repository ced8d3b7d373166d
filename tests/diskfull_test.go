//go:build linux

package tests

import (
	"bytes"
	"encoding/base64"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

func TestSurvivesTheDiskFillingDuringAnUpload(t *testing.T) {
	t.Parallel()
	const diskSize, uploadSize = 300 << 20, 16 << 20
	db := storetest.Empty(t, storetest.Engine())
	if err := syscall.Mount("tmpfs", db.DataDir, "tmpfs", 0, "size="+strconv.Itoa(diskSize)); err != nil {
		t.Skip("this test needs to mount a small disk, which takes root with CAP_SYS_ADMIN: ", err)
	}
	t.Cleanup(func() { require.NoError(t, syscall.Unmount(db.DataDir, syscall.MNT_DETACH)) })
	school := process.NewSchool(t, db)
	server, course := school.Serve(), school.Course()
	staff, viewer := school.Staff(), school.Viewer(course)
	school.Settle()
	staff.Header.Set("Tus-Resumable", "1.0.0")
	announce := func() (*process.Response, error) {
		return staff.Do(http.MethodPost, "/api/admin/uploads", nil, "Upload-Length", strconv.Itoa(uploadSize),
			"Upload-Metadata", "kind "+base64.StdEncoding.EncodeToString([]byte("video")))
	}
	announced, err := announce()
	require.NoError(t, err)
	location := announced.Header.Get("Location")
	sendFrom := func(offset int) error {
		_, err := staff.Do(http.MethodPatch, location, bytes.NewReader(make([]byte, uploadSize-offset)),
			"Upload-Offset", strconv.Itoa(offset), "Content-Type", "application/offset+octet-stream")
		return err
	}

	// Something else takes the room that the upload was promised, but for a part.
	ballast, err := os.Create(filepath.Join(db.DataDir, "ballast"))
	require.NoError(t, err)
	defer ballast.Close()
	var filled int64
	for block := make([]byte, 1<<20); err == nil; {
		var n int64
		n, err = io.Copy(ballast, bytes.NewReader(block))
		filled += n
	}
	require.ErrorIs(t, err, syscall.ENOSPC)
	if storetest.Engine() == store.SQLite {
		assert.ErrorContains(t, signUpUntilRefused(school), "answered 503", "the database shares the disk")
	}
	require.NoError(t, ballast.Truncate(filled-uploadSize/4))

	assert.ErrorContains(t, sendFrom(0), `answered 507: {"code":"DISK_FULL"`)
	_, err = announce()
	assert.ErrorContains(t, err, "DISK_FULL")
	_, err = viewer.Watch()
	assert.NoError(t, err, "viewers go on watching")
	_, err = school.Device().Get("/api/shop/courses")
	assert.NoError(t, err)
	assert.True(t, server.Ready())

	require.NoError(t, ballast.Truncate(0))
	progress, err := staff.Do(http.MethodHead, location, nil)
	require.NoError(t, err)
	offset, err := strconv.Atoi(progress.Header.Get("Upload-Offset"))
	require.NoError(t, err)
	assert.NoError(t, sendFrom(offset), "the upload resumes")
	school.Viewer(course)
	school.CheckBooks()
}

// signUpUntilRefused goes on past the room that SQLite's log has already taken.
func signUpUntilRefused(school *process.School) (err error) {
	for n := 0; err == nil && n < 1000; n++ {
		err = school.Learner().OpenApp()
	}
	return err
}
