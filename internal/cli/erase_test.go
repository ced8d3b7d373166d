package cli_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
)

func TestEraseAnonymisesOnePersonAndKeepsTheirPayment(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, bystander := school.Learner(), school.Learner()
	learner.Buy(school.Course().ID)
	erase := func(who string) (code int, output string) {
		var out strings.Builder
		code = cli.Run(t.Context(), []string{"erase", who}, func() (map[string]string, error) { return school.Settings, nil }, &out, &out)
		return code, out.String()
	}

	code, output := erase(strings.TrimPrefix(learner.Phone, "+998"))

	require.Zero(t, code, output)
	assert.Contains(t, output, learner.ID)
	assert.NotContains(t, school.DB.Dump(t), learner.Phone)
	assert.Equal(t, 1, school.DB.Count(t, "payments WHERE user_id = $1", learner.ID))
	assert.Equal(t, bystander.Phone, bystander.Account().Phone)

	code, _ = erase(learner.Phone)
	assert.Equal(t, 1, code, "nobody has that phone any more")
}

func TestEraseLeavesNothingInTheFreeSpaceOfSQLitesFile(t *testing.T) {
	t.Parallel()
	db := storetest.Empty(t, store.SQLite)
	s, user := db.Open(t, clock.System{}), &store.User{FirstName: "Unutilmas", Address: strings.Repeat("Unutilmas koʻcha, ", 20), TelegramID: 7}
	require.NoError(t, s.CreateUser(t.Context(), user, store.BySystem()))
	require.NoError(t, s.Close())

	settings := func() (map[string]string, error) { return map[string]string{"DATA_DIR": db.DataDir}, nil }
	var out strings.Builder
	require.Zero(t, cli.Run(t.Context(), []string{"erase", user.ID}, settings, &out, &out), &out)

	file, err := os.ReadFile(filepath.Join(db.DataDir, "darsxona.db"))
	require.NoError(t, err)
	assert.False(t, bytes.Contains(file, []byte("Unutilmas")))
}
