package cli_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/schooltest"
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
