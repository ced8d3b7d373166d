package backup_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store/storetest"
)

// Each archive in testdata was written by the release that introduced its
// format, and is never made again. It holds an invented school, with only the
// first segment of each video.
func TestTheBackupsOfEarlierReleasesStillOpenWhole(t *testing.T) {
	t.Parallel()
	archives, err := filepath.Glob("testdata/format-*.tar")
	require.NoError(t, err)
	require.NotEmpty(t, archives)

	for _, path := range archives {
		t.Run(filepath.Base(path), func(t *testing.T) {
			db := storetest.New(t)
			archive, err := backup.Verify(t.Context(), path, nil)
			require.NoError(t, err)
			require.NoError(t, target(t, db).Restore(t.Context(), archive))
			rows := 0
			for _, table := range db.Contents(t) {
				rows += len(table)
			}
			assert.GreaterOrEqual(t, rows, archive.Rows)

			school := newSchool(t, schooltest.Set("DATA_DIR", db.DataDir), schooltest.Set("DATABASE_URL", db.URL))
			browser, lessonID := school.Browser(), db.Rows(t, "SELECT lesson_id FROM watchings")[0]
			signedIn := browser.SignIn("/api/auth/login", schooltest.JSON{"login": "+998901000002", "password": schooltest.Password}).OK()
			assert.Equal(t, "Gʻayrat", signedIn.String("user.firstName"))

			lesson := "/api/learn/lessons/" + lessonID
			assert.Equal(t, 3, browser.Post(lesson+"/play", nil).OK().Int("position"))
			assert.Equal(t, "Rahmat, zoʻr dars!", browser.Get(lesson+"/comments").OK().String("comments.0.text"))
			playback := browser.Play(lessonID)
			_, err = hls.Decrypt(browser.Get(playback.URL(hls.KeyName)).OK().Body, 0, playback.Segment(0).OK().Body)
			assert.NoError(t, err)
		})
	}
}
