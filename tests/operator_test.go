//go:build linux

package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

func TestTheBinaryTellsItsVersionWithNoSettingsAtAll(t *testing.T) {
	t.Parallel()
	school := &process.School{T: t}
	assert.Contains(t, school.MustRun("version"), "darsxona "+process.Version+" (go")
	assert.Contains(t, school.Run("backup", "school.tar").Stderr, "the database holds no school")
}

func TestMetricsAndProfilesHaveAPortOfTheirOwn(t *testing.T) {
	t.Parallel()
	school, address := process.NewSchool(t, storetest.New(t)), process.FreeAddress(t)
	server := school.Serve(process.Settings{"METRICS_ADDR": address})

	for path, want := range map[string]string{
		"/metrics": `darsxona_build_info{version="` + process.Version + `"} 1`, "/debug/pprof/goroutine?debug=1": "goroutine profile",
	} {
		response, err := (&process.Client{URL: "http://" + address}).Get(path)
		require.NoError(t, err)
		assert.Contains(t, string(response.Body), want)
	}
	server.Stop()
}

func TestDoctorRunsBesideServeAndFailsWithoutFFmpeg(t *testing.T) {
	t.Parallel()
	school := process.NewSchool(t, storetest.New(t))
	school.Serve()
	school.Settings["PATH"] = t.TempDir()

	result := school.Run("doctor")

	assert.Equal(t, 1, result.Code)
	assert.Regexp(t, `ok +token +@darsxona_bot\nok +webhook .*\nok +public URL`, result.Stdout)
	assert.Regexp(t, `FAIL +ffmpeg .*\n +fix: sudo apt install ffmpeg`, result.Stdout)
}

func TestAChangedKeyStopsTheSchoolUntilItIsAccepted(t *testing.T) {
	t.Parallel()
	school := process.NewSchool(t, storetest.New(t))
	server, learner := school.Serve(), school.Learner()
	require.NoError(t, learner.OpenApp())
	server.Stop()

	school.Settings["SECRET_KEY"] = strings.Repeat("n", 40)
	assert.Contains(t, school.Run("serve").Stderr, "the secret key is not the one that this database was made with")

	school.MustRun("key", "accept")
	server.Start()
	_, err := learner.App.Get("/api/auth/session")
	assert.ErrorContains(t, err, "answered 401")
	require.NoError(t, learner.OpenApp())
	assert.Equal(t, 1, school.DB.Count(t, "users"))
}

func TestANightlyBackupThatKeepsFailingReachesTheAdmins(t *testing.T) {
	t.Parallel()
	school, notAFolder := process.NewSchool(t, storetest.New(t)), filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(notAFolder, nil, 0o600))
	school.Serve(process.Settings{"BACKUP_DIR": notAFolder, "BACKUP_SCHEDULE": "@every 1s"})

	school.WaitUntil("the admin is told", func() bool {
		// Instead of waiting between the attempts.
		school.DB.Exec(t, "UPDATE river_job SET state = 'available', scheduled_at = created_at WHERE attempt > 0 AND state IN ('available', 'retryable')")
		return strings.Contains(school.Telegram.Transcript(), "The nightly backup failed")
	})
	assert.Contains(t, school.Telegram.Transcript(), "not a directory")
}
