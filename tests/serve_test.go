//go:build linux

package tests

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

func TestAnImportedVideoIsBoughtAndWatchedThroughTheRealBinary(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	folder := t.TempDir()
	output, err := exec.Command("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc2=s=320x180:r=25:d=3", "-f", "lavfi", "-i", "sine=d=3",
		"-preset", "ultrafast", filepath.Join(folder, "1. Kirish.mp4")).CombinedOutput()
	require.NoError(t, err, "%s", output)

	for mode, proof := range map[string]string{"poll": "getUpdates", "webhook": "setWebhook"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			school := process.NewSchool(t, storetest.Empty(t, storetest.Engine()))
			school.Settings["TELEGRAM_MODE"] = mode
			server := school.Serve()
			var imported struct {
				ID      string
				Lessons []struct{ ID string }
			}
			printed := school.MustRun("course", "import", folder, "--title", "Go", "--stars", "100", "--publish", "--json")
			require.NoError(t, json.Unmarshal([]byte(printed), &imported))
			require.Len(t, imported.Lessons, 1)

			welcome, err := school.Person().Ask(school.Context(), "/start")
			require.NoError(t, err)
			assert.Contains(t, welcome.Text, "Welcome")
			viewer := school.Viewer(process.Course{ID: imported.ID, LessonID: imported.Lessons[0].ID})
			segment, err := viewer.Watch()
			require.NoError(t, err)

			_, err = viewer.WaitFor(school.Context(), process.HasCode)
			require.NoError(t, err, "a new device needs the bot's code")
			probe := exec.Command("ffprobe", "-v", "error", "-count_frames", "-select_streams", "v",
				"-show_entries", "stream=codec_name,nb_read_frames", "-of", "csv=p=0", "-")
			probe.Stdin = bytes.NewReader(segment)
			decoded, err := probe.Output()
			require.NoError(t, err)
			assert.Contains(t, string(decoded), "h264,50", "two seconds at 25 frames")
			assert.NotEmpty(t, school.Telegram.Calls(proof))
			school.CheckBooks()
			server.Stop()
			assert.NotContains(t, server.Log(), "level=ERROR")
		})
	}
}

func TestTwoProcessesOnOnePostgreSQLWorkAsOne(t *testing.T) {
	t.Parallel()
	school := process.NewSchool(t, storetest.Empty(t, store.Postgres))
	// Both processes tick every second, and a minute's job must still run once.
	school.Settings["TELEGRAM_MODE"], school.Settings["BACKUP_SCHEDULE"] = "webhook", "@every 1s"
	first, second := school.Serve(), school.Serve(process.Settings{"LISTEN_ADDR": process.FreeAddress(t)})
	course := school.Course()

	viewer := school.Viewer(course)
	viewer.Panel = viewer.Panel.At(second.URL)
	_, err := viewer.Watch()
	require.NoError(t, err, "a session and a playlist from one process work on the other")

	require.NoError(t, school.Telegram.RouteWebhook(school.URL, second.URL))
	require.NoError(t, viewer.Charge.Update.Redeliver().Wait(school.Context()))
	_, err = viewer.Panel.At(first.URL).Post("/api/auth/logout", process.JSON{})
	require.NoError(t, err)
	_, err = viewer.Watch()
	assert.ErrorContains(t, err, "SESSION_EXPIRED", "signing out on one process bites on the other")

	readers := []*tgsim.User{school.Person(), school.Person(), school.Person(), school.Person()}
	for _, reader := range readers {
		_, err := reader.Send("/help")
		require.NoError(t, err)
	}
	school.WaitUntil("a backup is due", func() bool { return school.DB.Count(t, "claims WHERE key LIKE 'cron:backup:%'") > 0 })
	school.Settle()
	for _, reader := range readers {
		assert.Len(t, reader.Received(), 1)
	}

	first.Kill()
	_, err = school.Person().Ask(school.Context(), "/help")
	require.NoError(t, err, "the survivor takes over the sending")
	school.CheckBooks()
	second.Stop()
	assert.Equal(t, school.DB.Count(t, "claims WHERE key LIKE 'cron:backup:%'"), school.DB.Count(t, "river_job WHERE args->>'name' = 'backup'"))
	made, err := backup.Nightlies(filepath.Join(school.DB.DataDir, "backups"))
	require.NoError(t, err)
	assert.NotEmpty(t, made)
}

func TestABackupFromEachEngineRestoresOnTheOther(t *testing.T) {
	t.Parallel()
	for from, to := range map[store.Engine]store.Engine{store.SQLite: store.Postgres, store.Postgres: store.SQLite} {
		t.Run(string(from)+" to "+string(to), func(t *testing.T) {
			t.Parallel()
			source, target := storetest.Empty(t, from), storetest.Empty(t, to)
			school := process.NewSchool(t, source)
			server, course := school.Serve(), school.Course()
			viewer, refunded := school.Viewer(course), school.Viewer(course)
			before, err := viewer.Watch()
			require.NoError(t, err)
			// The move catches a refund that Telegram has not carried out yet.
			outage := school.Telegram.Fail("refundStarPayment")
			_, err = school.Admin.Send("/refund " + refunded.OrderID)
			require.NoError(t, err)
			school.WaitUntil("the refund is queued", func() bool { return source.Count(t, "payments WHERE state = 'refunding'") == 1 })

			archive := filepath.Join(t.TempDir(), "school.tar")
			school.MustRun("backup", archive)
			assert.Contains(t, school.MustRun("restore", "--check", archive), "The backup is whole", "it was made while serving")
			server.Stop()
			school.MustRun("backup", archive)
			school.DB, school.Settings["DATA_DIR"], school.Settings["DATABASE_URL"] = target, target.DataDir, target.URL
			school.MustRun("restore", archive)
			assert.Equal(t, source.Contents(t), target.Contents(t))

			outage.Lift()
			server.Start()
			after, err := viewer.Watch()
			require.NoError(t, err, "nobody is signed out by the move")
			assert.True(t, bytes.Equal(before, after))
			school.Viewer(course)
			school.CheckBooks()
			assert.True(t, refunded.Charge.Refunded())
			assert.Contains(t, school.Run("restore", archive).Stderr, "already has data")
		})
	}
}
