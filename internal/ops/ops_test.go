package ops_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/ops"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/jobs"
)

func newSchool(t *testing.T, options ...schooltest.Option) *schooltest.School {
	t.Helper()
	t.Parallel()
	return schooltest.New(t, options...)
}

func diskAt(percent int64) func(string) (ops.Disk, error) {
	return func(path string) (ops.Disk, error) {
		return ops.Disk{Path: path, Free: (100 - percent) * 1e9, Total: 100e9}, nil
	}
}

func TestAFillingDiskIsToldOfOnceADayAndAgainWhenNearlyFull(t *testing.T) {
	school := newSchool(t)
	alertsAt := func(percent int64) int {
		school.Alerts.MeasureDisk = diskAt(percent)
		school.RunJob("disk-check")
		return len(school.Admin.Heard("% full"))
	}
	assert.Equal(t, []int{0, 1, 1, 2, 2}, []int{alertsAt(89), alertsAt(90), alertsAt(95), alertsAt(98), alertsAt(99)})
	assert.Contains(t, school.Admin.Last().Text, "2.0 GB left")

	school.Pass(24 * time.Hour)
	assert.Equal(t, 3, alertsAt(99))
}

func TestAFailedJobIsToldOfOnceAndWithoutSecrets(t *testing.T) {
	school := newSchool(t)
	failure := jobs.Failure{Job: "refund", Err: errors.New("<b>POST /bot" + school.Config.BotToken + "\nstack")}
	for _, failure := range []jobs.Failure{failure, failure, {Job: ops.BackupJob, Err: errors.New("no space left")}} {
		require.NoError(t, school.Jobs.Failed.Fire(t.Context(), failure))
	}

	told := school.Admin.Inbox()
	require.Len(t, told, 2)
	assert.Contains(t, told[0].Text, "refund\n\n<b>POST /bot[redacted]\n")
	assert.Contains(t, told[1].Text, "The nightly backup failed.\n\nno space left")
}

func TestMetricsCountByRouteAndNeverByPath(t *testing.T) {
	school := newSchool(t, schooltest.Set("METRICS_ADDR", "127.0.0.1:0"))
	school.Device().Get("/api/shop/courses/a-private-name")
	school.RunJob(ops.BackupJob)

	scrape := httptest.NewRecorder()
	school.Metrics.Handler().ServeHTTP(scrape, httptest.NewRequest(http.MethodGet, "/metrics", nil))

	metrics := scrape.Body.String()
	assert.Contains(t, metrics, `darsxona_http_request_duration_seconds_count{method="GET",route="/api/shop/courses/:id",status="404"} 1`)
	assert.Contains(t, metrics, "darsxona_database_up 1")
	assert.Contains(t, metrics, "darsxona_last_backup_timestamp_seconds 1.8038808e+09")
	assert.NotContains(t, metrics, "a-private-name")
}

func TestMetricsAreNeverServedBeyondLoopback(t *testing.T) {
	for _, address := range []string{":9464", "0.0.0.0:9464", "192.0.2.1:9464"} {
		_, err := config.Load(map[string]string{"METRICS_ADDR": address})
		assert.ErrorContains(t, err, "METRICS_ADDR: it must be a loopback address")
	}
}

func TestTheDoctorNamesEachFaultAndItsFix(t *testing.T) {
	school := newSchool(t, schooltest.Set("TELEGRAM_MODE", "webhook"))
	school.Admin.Say("/help")
	examine := func(spoil func(*ops.Doctor)) map[string]ops.Finding {
		cfg := *school.Config
		doctor, findings := &ops.Doctor{Config: &cfg, Clock: clock.System{}, MeasureDisk: diskAt(50)}, map[string]ops.Finding{}
		spoil(doctor)
		doctor.Examine(t.Context(), func(finding ops.Finding) { findings[finding.Check] = finding })
		return findings
	}
	healthy := examine(func(*ops.Doctor) {})
	for _, check := range []string{"token", "webhook", "public URL", "database", "migrations", "secret key", "disk", "clock"} {
		assert.Equal(t, ops.Passed, healthy[check].Verdict, "%+v", healthy[check])
	}
	assert.Equal(t, "darsxona geoip update", healthy["GeoIP"].Fix)

	stranger, gone := httptest.NewServer(http.NotFoundHandler()), httptest.NewServer(nil)
	defer stranger.Close()
	gone.Close()
	for _, c := range []struct {
		check, fix string
		spoil      func(*ops.Doctor)
	}{
		{"token", "@BotFather", func(d *ops.Doctor) { d.Config.BotToken = "1:wrong" }},
		{"token", "let this machine connect", func(d *ops.Doctor) { d.Config.TelegramAPIURL = config.URL(gone.URL) }},
		{"webhook", "any other program", func(d *ops.Doctor) { d.Config.TelegramMode = "poll" }},
		{"webhook", "restart", func(d *ops.Doctor) { d.Config.PublicURL = config.Origin(stranger.URL) }},
		{"public URL", "check PUBLIC_URL", func(d *ops.Doctor) { d.Config.PublicURL = config.Origin(stranger.URL) }},
		{"public URL", "AUTO_TLS", func(d *ops.Doctor) { d.Config.PublicURL = config.Origin(gone.URL) }},
		{"database", "DATABASE_URL", func(d *ops.Doctor) { d.Config.DatabaseURL = "postgres://" + gone.Listener.Addr().String() }},
		{"secret key", "SECRET_KEY", func(d *ops.Doctor) { d.Config.SecretKey = "another" }},
		{"GeoIP", "geoip update", func(d *ops.Doctor) { d.Config.GeoIPDB = d.Config.KeyPath() }},
		{"disk", "free some space", func(d *ops.Doctor) { d.MeasureDisk = diskAt(95) }},
		{"backups", "BACKUP_DIR", func(d *ops.Doctor) { d.Config.BackupDir = d.Config.KeyPath() }},
		{"clock", "timedatectl", func(d *ops.Doctor) { d.Clock = clock.NewManual(time.Now().Add(-time.Hour)) }},
		{"migrations", "newer darsxona", func(*ops.Doctor) {
			school.DB.Exec(t, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)")
		}},
	} {
		finding := examine(c.spoil)[c.check]
		assert.Equal(t, ops.Failed, finding.Verdict, "%+v", finding)
		assert.Contains(t, finding.Fix, c.fix)
	}

	empty := t.TempDir()
	assert.Equal(t, ops.Warned, examine(func(d *ops.Doctor) { d.Config.DataDir, d.Config.DatabaseURL = empty, "" })["database"].Verdict)
	made, err := os.ReadDir(empty)
	require.NoError(t, err)
	assert.Empty(t, made, "the doctor changes nothing")
}
