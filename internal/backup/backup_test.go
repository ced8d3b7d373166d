package backup_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
)

func newSchool(t *testing.T, options ...schooltest.Option) *schooltest.School {
	t.Helper()
	t.Parallel()
	return schooltest.New(t, options...)
}

func backUp(t *testing.T, school *schooltest.School) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "school.tar")
	_, err := school.Backups.Create(t.Context(), path, backup.WithMedia)
	require.NoError(t, err)
	return path
}

// target is a school that has been migrated and nothing more.
func target(t *testing.T, db storetest.Database) *backup.School {
	t.Helper()
	cfg := &config.Config{School: config.School{DataDir: db.DataDir}}
	return &backup.School{Store: db.Open(t, clock.System{}), Config: cfg, Clock: clock.System{}}
}

func restore(ctx context.Context, into *backup.School, path string) error {
	archive, err := backup.Verify(ctx, path, nil)
	if err != nil {
		return err
	}
	return into.Restore(ctx, archive)
}

func TestAwkwardValuesSurviveEitherEngine(t *testing.T) {
	for _, engine := range []store.Engine{store.SQLite, store.Postgres} {
		t.Run(string(engine), func(t *testing.T) {
			school, db := newSchool(t), storetest.Empty(t, engine)
			learner, course := school.Learner(), school.Course()
			learner.Update(func(u *store.User) { u.FirstName, u.Trusted = "Gʻayrat \"'\\\n\t🎓 <b>", true })
			at := time.Date(2027, 3, 1, 6, 0, 0, 123456000, time.UTC)
			for i, seen := range []any{[]byte{}, []byte{0, 255, '\n'}} {
				school.DB.Exec(t, "INSERT INTO watchings (user_id, lesson_id, position, seen, seen_seconds, created_at, saved_at) VALUES ($1, $2, $3, $4, 0, $5, $5)",
					learner.ID, course.Lessons[i].ID, 0.1+0.2*float64(i), seen, at)
			}
			school.DB.Exec(t, "INSERT INTO chats (id) VALUES (9007199254740993)")
			// Enough for several parts, and a last batch that is not full.
			school.DB.Exec(t, `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1234)
				INSERT INTO properties SELECT 'filler ' || i, $1 FROM n`, strings.Repeat("x", 2000))
			school.Settle()

			into := target(t, db)
			require.NoError(t, restore(t.Context(), into, backUp(t, school)))

			assert.Equal(t, school.DB.Contents(t), db.Contents(t), "no table, row or value is missing")
			assert.NoError(t, into.Store.Audit(t.Context(), store.BySystem(), "x", "", ""), "ids go on after the restored ones")
			assert.ErrorContains(t, db.TryExec(t, "DELETE FROM field_changes"), "never deleted", "triggers are back")
			assert.Error(t, into.Store.CreateModule(t.Context(), &store.Module{ID: "m", CourseID: "none"}), "references are back")
		})
	}
}

func TestABackupIsOfOneInstantWhateverHappensMeanwhile(t *testing.T) {
	school, db := newSchool(t), storetest.New(t)
	school.Learner()
	attachment := filepath.Join(school.Config.AttachmentsDir(), "notes")
	require.NoError(t, os.MkdirAll(filepath.Dir(attachment), 0o700))
	require.NoError(t, os.WriteFile(attachment, []byte("kept"), 0o600))
	school.Settle()
	before := school.DB.Contents(t)
	school.Backups.Progress = func(backup.Summary) {
		school.Backups.Progress = nil
		school.Learner()
		require.NoError(t, os.Remove(attachment))
	}

	into := target(t, db)
	require.NoError(t, restore(t.Context(), into, backUp(t, school)))

	require.Equal(t, 2, school.DB.Count(t, "users"))
	assert.Equal(t, before, db.Contents(t))
	content, err := os.ReadFile(filepath.Join(into.Config.AttachmentsDir(), "notes"))
	require.NoError(t, err)
	assert.Equal(t, "kept", string(content))
}

func TestADamagedBackupIsRefused(t *testing.T) {
	school := newSchool(t)
	school.Course()
	path := backUp(t, school)
	whole, err := os.ReadFile(path)
	require.NoError(t, err)
	flip := func(at int) []byte {
		changed := bytes.Clone(whole)
		changed[at] ^= 1
		return changed
	}
	const block = 512
	contentOf := func(name string) int { return bytes.LastIndex(whole, []byte(name+"\x00")) + block }

	for name, c := range map[string]struct {
		content []byte
		want    error
	}{
		"empty":            {nil, backup.ErrNotABackup},
		"something else":   {bytes.Repeat([]byte("SQLite format 3"), 100), backup.ErrNotABackup},
		"cut short":        {whole[:len(whole)/2], backup.ErrDamaged},
		"without checksum": {whole[:contentOf("SHA256")-block], backup.ErrDamaged},
		"a bit of the key": {flip(contentOf("secret.key")), backup.ErrDamaged},
		"a bit of a row":   {flip(contentOf("tables/courses/000001.jsonl.gz") + 30), backup.ErrDamaged},
		"a bit of a video": {flip(bytes.LastIndex(whole, []byte("files/media/videos/")) + block), backup.ErrDamaged},
	} {
		require.NoError(t, os.WriteFile(path, c.content, 0o600))
		_, err := backup.Verify(t.Context(), path, nil)
		assert.ErrorIs(t, err, c.want, name)
	}
}

func TestARestoreThatIsCutShortCanBeRunAgain(t *testing.T) {
	school, db := newSchool(t), storetest.New(t)
	school.Course()
	path, into := backUp(t, school), target(t, db)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	into.Progress = func(summary backup.Summary) {
		if summary.Files == 3 {
			cancel()
		}
	}

	require.ErrorIs(t, restore(ctx, into, path), context.Canceled)
	assert.Zero(t, db.Count(t, "courses"))

	require.NoError(t, restore(t.Context(), target(t, db), path))
	assert.Equal(t, 1, db.Count(t, "courses"))
	assert.ErrorIs(t, restore(t.Context(), target(t, db), path), store.ErrNotEmpty)
}

func TestARunningSchoolIsNotRestoredInto(t *testing.T) {
	school := newSchool(t)
	school.WaitUntil("the workers run", func() bool { return school.DB.Count(t, "leases") > 0 })
	assert.ErrorIs(t, restore(t.Context(), school.Backups, backUp(t, school)), store.ErrServing)
}

func TestAnOlderSchemaIsLoadedAsItWasAndThenMigrated(t *testing.T) {
	t.Parallel()
	db := storetest.New(t)
	s, ctx := target(t, db).Store, t.Context()
	tables := db.Tables(t)
	properties := store.Table{Name: "properties", Columns: []string{"name", "value"}}
	tallies := store.Table{Name: "daily_tallies", Columns: []string{"name", "day", "total"}}

	require.NoError(t, s.Restore(ctx, 1, func(loader *store.Loader) error {
		assert.ErrorContains(t, loader.Insert(ctx, tallies, nil), "does not match", "version 1 had no such table")
		return loader.Insert(ctx, properties, []store.Row{{new("motto"), new("old")}})
	}))

	assert.Equal(t, tables, db.Tables(t))
	assert.Equal(t, []string{"motto\told"}, db.Rows(t, "SELECT * FROM properties"))
	assert.ErrorContains(t, s.Restore(ctx, 9999, nil), "newer than this binary")
}

func TestTheKeyTravelsEvenFromTheEnvironment(t *testing.T) {
	key := strings.Repeat("k", 40)
	school := newSchool(t, schooltest.Set("SECRET_KEY", key))
	path, into := backUp(t, school), target(t, storetest.New(t))
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o600), info.Mode())

	into.Config.SecretKey = strings.Repeat("x", 40)
	require.ErrorIs(t, restore(t.Context(), into, path), backup.ErrOtherKey)

	into.Config.SecretKey = ""
	require.NoError(t, restore(t.Context(), into, path))
	restored, err := backup.Key(into.Config)
	require.NoError(t, err)
	assert.Equal(t, key, restored)
}

func TestASchoolWithAnotherKeyNeitherStartsNorIsBackedUp(t *testing.T) {
	school := newSchool(t)
	options, cfg := school.Options, *school.Config
	cfg.SecretKey, options.Config = strings.Repeat("x", 40), &cfg

	_, err := app.Open(t.Context(), options)
	assert.ErrorIs(t, err, store.ErrWrongKey)

	dir := t.TempDir()
	_, err = (&backup.School{Store: school.Store, Config: &cfg, Clock: school.Time}).Create(t.Context(), filepath.Join(dir, "b"), backup.WithMedia)
	assert.ErrorIs(t, err, store.ErrWrongKey)
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestABackupOverwritesNothingButABackup(t *testing.T) {
	school := newSchool(t)
	create := func(path string) error {
		_, err := school.Backups.Create(t.Context(), path, backup.WithMedia)
		return err
	}
	assert.NoError(t, create(backUp(t, school)))
	assert.ErrorContains(t, create(school.Config.KeyPath()), "is not a backup")
	assert.ErrorContains(t, create(t.TempDir()), "is not a file")
	assert.ErrorContains(t, create(filepath.Join(t.TempDir(), "none", "b.tar")), "does not exist")
	assert.ErrorContains(t, create(filepath.Join(school.Config.MediaDir(), "b.tar")), "among the files")
}

func TestNightlyBackupsKeepTheNewestAndTouchNothingElse(t *testing.T) {
	school := newSchool(t, schooltest.Set("BACKUP_KEEP", "2"))
	school.Course()
	dir := school.Config.BackupsDir()
	require.NoError(t, errors.Join(os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, "darsxona-mine.tar"), nil, 0o600)))

	for range 4 {
		school.Pass(24 * time.Hour)
		school.RunJob("backup")
	}

	left, err := fs.Glob(os.DirFS(dir), "*")
	require.NoError(t, err)
	require.Equal(t, "[darsxona-20270304-060000Z.tar darsxona-20270305-060000Z.tar darsxona-mine.tar]", fmt.Sprint(left))
	newest, err := backup.Verify(t.Context(), filepath.Join(dir, left[1]), nil)
	require.NoError(t, err)
	assert.NotZero(t, newest.Rows)
	assert.Zero(t, newest.Files)
}
