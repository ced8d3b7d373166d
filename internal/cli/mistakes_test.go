package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

const whereSettingsAre = ".env in the current folder"

// refusal returns the output of a command that must fail.
func refusal(t *testing.T, settings map[string]string, args ...string) string {
	t.Helper()
	var out strings.Builder
	code := cli.Run(t.Context(), args, func() (map[string]string, error) { return settings, nil }, &out, &out)
	assert.Equal(t, 1, code, out.String())
	return out.String()
}

func TestInTheWrongFolderALookUpSaysSoAndMakesNoSchool(t *testing.T) {
	t.Parallel()
	dir := fillFolder(t, t.TempDir(), map[string]string{"learners.csv": "phone\n+998901234567\n"})
	file, data := filepath.Join(dir, "learners.csv"), filepath.Join(dir, "data")
	for _, args := range [][]string{
		{"erase", "+998901234567"}, {"learners", "import", file, "--course", "go"}, {"trace", file, "--lesson", "1"},
	} {
		said := refusal(t, map[string]string{"DATA_DIR": data}, args...)
		assert.Contains(t, said, store.ErrNoSchool.Error())
		assert.Contains(t, said, whereSettingsAre)
		assert.NoDirExists(t, data)
	}
}

func TestAnImportSaysWhenItStartsANewSchool(t *testing.T) {
	t.Parallel()
	settings := map[string]string{"DATA_DIR": t.TempDir()}
	args := []string{"course", "import", t.TempDir(), "--title", "Go"}
	assert.Contains(t, refusal(t, settings, args...), "starts a new one")
	assert.NotContains(t, refusal(t, settings, args...), "starts a new one")
}

func TestWithNoSettingsAtAllTheErrorSaysWhereTheyAreRead(t *testing.T) {
	t.Parallel()
	assert.Contains(t, refusal(t, nil, "doctor"), whereSettingsAre)
	assert.NotContains(t, refusal(t, map[string]string{"ADMIN_IDS": "1"}, "doctor"), whereSettingsAre)
}

func TestAMissingArgumentGetsTheUsage(t *testing.T) {
	t.Parallel()
	assert.Contains(t, refusal(t, nil, "backup"), "darsxona backup FILE")
}

func TestAcceptingTheSameKeyIsNotReportedAsAChange(t *testing.T) {
	t.Parallel()
	assert.Contains(t, refusal(t, schooltest.New(t).Settings, "key", "accept"), "the key has not changed")
}
