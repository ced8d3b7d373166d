package admin_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
)

func TestACourseIsMarkedAndTooShortALeakNamesNobody(t *testing.T) {
	need.FFmpeg(t)
	school, staff := newOffice(t)
	clip := filepath.Join(t.TempDir(), "clip.mp4")
	made, err := exec.CommandContext(t.Context(), "ffmpeg", "-f", "lavfi", "-i", "testsrc2=s=320x180:r=10:d=6", "-preset", "ultrafast", clip).CombinedOutput()
	require.NoError(t, err, string(made))
	video, err := os.ReadFile(clip)
	require.NoError(t, err)

	course := staff.Post("/api/admin/courses", JSON{"title": "Algebra"}).OK().String("id")
	module := staff.Post("/api/admin/courses/"+course+"/modules", JSON{"title": "One"}).OK().String("id")
	lesson := staff.Post("/api/admin/modules/"+module+"/lessons", JSON{"title": "Sets"}).OK().String("id")
	assert.Contains(t, read(staff, "/admin/courses/"+course), "about twice the storage")
	staff.Put("/api/admin/courses/"+course+"/tracing", JSON{"on": true}).OK()
	staff.Put("/api/admin/lessons/"+lesson+"/video", staff.Upload("video", "-дарс.mp4", video)).OK()
	school.Settle()
	assert.Contains(t, read(staff, "/admin/traces"), "Algebra · Sets")

	learner := school.Learner()
	learner.Give(course)
	var ripped bytes.Buffer
	learner.SignIn().Play(lesson).Rip(&ripped)
	leak := staff.Upload("leak", "leak.ts", ripped.Bytes())
	leak["lessonId"] = school.Course().Lessons[0].ID
	staff.Post("/api/admin/traces", leak).Refused(409, "LESSON_NOT_MARKED")
	leak["lessonId"] = lesson
	page := staff.Post("/api/admin/traces", leak).OK().String("next")
	school.Settle()

	report := read(staff, page)
	assert.Contains(t, report, "Inconclusive")
	assert.Regexp(t, `false match is up to [\d.]+%`, report)
	assert.Contains(t, report, `<svg class="marks"`)
	assert.NotContains(t, report, learner.ID)
}
