package demo

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

func TestTheSharingScenarioShowsTheRefusalTheAlertAndTheBlock(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	school.Course(func(c *store.Course) { c.Slug = sampleCourses[0].course.Slug })
	story := &sharing{demo: &demo{school: school.App, telegram: school.Telegram}}
	retry := func() string {
		lines, err := story.retry(t.Context())
		require.NoError(t, err)
		return lines[0]
	}

	lines, err := story.share(t.Context())
	require.NoError(t, err)
	assert.Contains(t, lines[3], "SESSION_EXPIRED")
	assert.Contains(t, lines[5], "DEVICE_LIMIT_REACHED")
	assert.Contains(t, lines[6], "ACCOUNT_SUSPENDED")

	school.Admin.Push(school.Admin.Last(), "Unblock")
	assert.Contains(t, retry(), "let in")
	school.Admin.Say("/block @jasur_demo")
	assert.Contains(t, retry(), "ACCOUNT_BLOCKED")

	_, err = story.share(t.Context())
	require.NoError(t, err)
	assert.Contains(t, school.Admin.Last().Text, "@jasur_demo_2")
}
