//go:build linux

package tests

import (
	"bytes"
	"encoding/base64"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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
	viewer, staff := school.Viewer(course), enterBackOffice(school)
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

func enterBackOffice(school *process.School) *process.Client {
	t, staff := school.T, school.Device()
	t.Helper()
	school.Settle()
	invitation, err := school.Admin.Ask(school.Context(), "/admin")
	require.NoError(t, err)
	link, err := url.Parse(invitation.Buttons.All()[0].URL)
	require.NoError(t, err)
	asked, err := staff.Post("/api/admin/enter", process.JSON{"token": link.Query().Get("token")})
	require.NoError(t, err)
	message, err := school.Admin.WaitFor(school.Context(), process.HasCode)
	require.NoError(t, err)
	require.NoError(t, staff.SignIn("/api/admin/enter/verify", process.JSON{"requestId": asked.String("requestId"), "code": process.Code(message)}))
	return staff
}
