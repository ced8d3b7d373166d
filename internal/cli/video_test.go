package cli_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/sample"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

type importOutcome struct {
	code    int
	stderr  string
	ID      string
	Lessons []struct{ ID, Title string }
}

func (o importOutcome) titles() (titles []string) {
	for _, lesson := range o.Lessons {
		titles = append(titles, lesson.Title)
	}
	return titles
}

func importCourse(t *testing.T, school *schooltest.School, args ...string) (outcome importOutcome) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	settings := func() (map[string]string, error) { return school.Settings, nil }
	outcome.code = cli.Run(t.Context(), append([]string{"course", "import", "--json"}, args...), settings, &stdout, &stderr)
	if outcome.stderr = stderr.String(); stdout.Len() > 0 {
		require.NoError(t, json.Unmarshal(stdout.Bytes(), &outcome))
	}
	return outcome
}

// fillFolder writes files into dir: a short video wherever the content is "video".
func fillFolder(t *testing.T, dir string, files map[string]string) string {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		if content == "video" {
			require.NoError(t, sample.WriteFile(path, 2))
		} else {
			require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		}
	}
	return dir
}

func TestAnImportNamesAndSkipsWhatIsNoVideoAndASecondAddsOnlyWhatIsMissing(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	school := schooltest.New(t)
	dir := fillFolder(t, t.TempDir(), map[string]string{
		"10 Yakun/-oxirgi.mp4": "video", "2 Asos/Урок 10.MOV": "video",
		"2 Asos/Урок 2.mp4": "#EXTM3U\n", "1 Kirish/salom.mp4": "not a video",
		".DS_Store": "litter", "2 Asos/Thumbs.db": "litter",
	})

	first := importCourse(t, school, dir, "--title", "Python asoslari")
	assert.Equal(t, 1, first.code)
	assert.Equal(t, []string{"Урок 10", "-oxirgi"}, first.titles())
	for _, said := range []string{"skipped 1 Kirish/salom.mp4: the file is not a video", "skipped 2 Asos/Урок 2.mp4: the file is a playlist", "2 file(s) skipped", "FREE"} {
		assert.Contains(t, first.stderr, said)
	}

	fillFolder(t, dir, map[string]string{"2 Asos/Урок 2.mp4": "video", "1 Kirish/salom.mp4": "video"})
	second := importCourse(t, school, dir, "--title", "Python asoslari", "--stars", "250", "--uzs", "150000", "--publish")
	require.Zero(t, second.code, second.stderr)
	assert.Equal(t, []string{"salom", "Урок 2", "Урок 10", "-oxirgi"}, second.titles())
	assert.Equal(t, first.Lessons, second.Lessons[2:])
	assert.NotContains(t, second.stderr, "FREE")

	onSale, err := school.Catalog.Course(t.Context(), "python-asoslari")
	require.NoError(t, err)
	assert.Equal(t, []any{first.ID, 3, store.Price{Stars: 250, Tiyin: 15_000_000}}, []any{onSale.ID, onSale.ModuleCount, onSale.Price})
	learner := school.Learner()
	learner.Give(onSale.ID)
	learner.SignIn().Play(second.Lessons[0].ID).Segment(0).OK()
}

func TestABadImportNamesItsCauseAndMakesNoCourse(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	school := schooltest.New(t)
	school.Course(func(c *store.Course) { c.Title, c.Slug = "C++", "c" })
	dir := fillFolder(t, t.TempDir(), map[string]string{"notes.txt": "words"})
	for cause, args := range map[string][]string{
		"--title must":       {dir},
		"--slug must":        {dir, "--title", "Kurs", "--slug", "Katta Harf"},
		"--stars and --uzs":  {dir, "--title", "Kurs", "--stars", "-5"},
		`"C++" has the slug`: {dir, "--title", "C#"},
		"holds no video":     {dir, "--title", "Kurs", "--publish"},
		"no such file":       {filepath.Join(dir, "missing"), "--title", "Kurs"},
	} {
		outcome := importCourse(t, school, args...)
		assert.Equal(t, 1, outcome.code, cause)
		assert.Contains(t, outcome.stderr, cause)
	}
	courses, err := school.Store.Courses(t.Context())
	require.NoError(t, err)
	assert.Len(t, courses, 1)
}

func TestAnImportWithoutFFmpegSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	outcome := importCourse(t, schooltest.New(t), t.TempDir(), "--title", "Kurs")
	assert.Equal(t, 1, outcome.code)
	assert.Contains(t, outcome.stderr, "apt install ffmpeg")
}
