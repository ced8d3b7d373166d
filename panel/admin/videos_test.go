package admin_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/store"
)

func TestAnEncodingThatIsGivenUpOffersARetry(t *testing.T) {
	school, staff := newOffice(t)
	lesson := school.Course().Lessons[0]
	stuck := &store.Encoding{
		ID: store.NewID(), LessonID: lesson.ID, Purpose: store.ForUpload, Key: hls.NewKey(), MarkSeed: mark.NewSeed(),
		Work: store.Work{State: store.WorkRunning},
	}
	_, err := school.Store.AddEncoding(t.Context(), stuck)
	require.NoError(t, err)
	assert.NotContains(t, read(staff, "/admin/lessons/"+lesson.ID), "/video/retry")

	require.NoError(t, school.Media.GiveUpEncoding(t.Context(), stuck.ID))
	assert.Contains(t, read(staff, "/admin/lessons/"+lesson.ID), "/video/retry")
}
