package media_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/sample"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

// studio is a school with one lesson that has no video yet, and a learner who may watch it.
type studio struct {
	*schooltest.School
	course  *store.Course
	lesson  *store.Lesson
	browser *schooltest.Client
}

func newStudio(t *testing.T, options ...schooltest.Option) *studio {
	t.Helper()
	s := &studio{School: schooltest.New(t, options...), course: &store.Course{Slug: "course", Title: "Course", Status: store.Published}}
	require.NoError(t, s.Store.CreateCourse(t.Context(), s.course))
	module := &store.Module{ID: store.NewID(), CourseID: s.course.ID}
	s.lesson = &store.Lesson{ID: store.NewID(), CourseID: s.course.ID, ModuleID: module.ID}
	require.NoError(t, s.Store.CreateModule(t.Context(), module))
	require.NoError(t, s.Store.CreateLesson(t.Context(), s.lesson))
	learner := s.Learner()
	learner.Give(s.course.ID)
	s.browser = learner.SignIn()
	return s
}

// byHand leaves the queue's work to the test, which calls Encode itself.
type byHand struct{ media.Queue }

func (byHand) Encode(context.Context, string, bool) error { return nil }

func workedByHand() schooltest.Option {
	return schooltest.Wire(func(a *app.App) { a.Media.Queue = byHand{} })
}

func (s *studio) video(seconds int) media.File {
	file := media.File{Path: s.Config.DataPath(store.NewID()), Name: "Дарс.mp4"}
	require.NoError(s.T, sample.WriteFile(file.Path, seconds))
	return file
}

func (s *studio) submit(file media.File) {
	s.T.Helper()
	require.NoError(s.T, s.Media.Submit(s.T.Context(), store.BySystem(), s.lesson.ID, file))
	require.NoFileExists(s.T, file.Path)
}

// encoding returns the lesson's, which is empty if there is none.
func (s *studio) encoding() store.Encoding {
	encodings, err := s.Media.Encodings(s.T.Context(), s.course.ID)
	require.NoError(s.T, err)
	return encodings[s.lesson.ID]
}

func (s *studio) work(encodingID string) {
	s.T.Helper()
	require.NoError(s.T, s.Media.Encode(s.T.Context(), encodingID))
}

func (s *studio) current() *store.Video {
	s.T.Helper()
	lesson, err := s.Store.Playable(s.T.Context(), s.lesson.ID)
	require.NoError(s.T, err)
	video, err := s.Store.Video(s.T.Context(), lesson.VideoID)
	require.NoError(s.T, err)
	return video
}

func (s *studio) setTracing(on bool) {
	require.NoError(s.T, s.Media.SetTracing(s.T.Context(), store.BySystem(), s.course.ID, on))
}

func names(dir string) (found []string) {
	entries, _ := os.ReadDir(dir) // A folder that was never made is empty.
	for _, entry := range entries {
		found = append(found, entry.Name())
	}
	return found
}

func TestAnEncodeThatIsCutShortLeavesNoHalfLessonAndResumes(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	s := newStudio(t)
	s.submit(s.video(12))
	s.WaitUntil("ffmpeg is at work", func() bool { return len(names(s.Config.VideoDir(""))) > 0 })
	s.browser.Post("/api/learn/lessons/"+s.lesson.ID+"/play", nil).Refused(404, "NOT_FOUND")
	assert.Equal(t, store.WorkRunning, s.encoding().State)

	s.Restart()
	s.WaitUntil("the lesson is ready", func() bool { return s.encoding().ID == "" })
	s.Settle()
	s.browser.Play(s.lesson.ID).Segment(5).OK()
	assert.Equal(t, []string{s.current().ID}, names(s.Config.VideoDir("")))
	assert.Empty(t, names(s.Config.IncomingDir()))
}

func TestAVideoThatWasWholeBeforeACrashIsNotEncodedAgainNorLostToARepeatedJob(t *testing.T) {
	t.Parallel()
	s := newStudio(t, workedByHand())
	s.submit(s.video(2))
	encoding := s.encoding()
	_, err := sample.Install(s.Config.VideoDir(encoding.ID), encoding.Key)
	require.NoError(t, err)

	s.work(encoding.ID)
	s.work(encoding.ID)
	assert.EqualValues(t, sample.Seconds, s.current().Seconds)
	s.browser.Play(s.lesson.ID).Rip(io.Discard)
}

func TestARefusedFileSaysWhyAndTheOldVideoPlaysOn(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	s := newStudio(t)
	s.submit(s.video(2))
	s.Settle()
	playlist := s.video(2)
	require.NoError(t, os.WriteFile(playlist.Path, []byte("#EXTM3U\n"), 0o600))
	s.submit(playlist)
	s.Settle()

	assert.Contains(t, media.Failure(s.encoding().Work).In(i18n.Russian), "плейлист")
	assert.ErrorIs(t, s.Media.Retry(t.Context(), s.lesson.ID), media.ErrNothingToRetry)
	assert.Empty(t, names(s.Config.IncomingDir()))
	s.browser.Play(s.lesson.ID).Segment(0).OK()

	homeless := s.video(2)
	assert.ErrorIs(t, s.Media.Submit(t.Context(), store.BySystem(), "no-such-lesson", homeless), fault.ErrNotFound)
	assert.FileExists(t, homeless.Path)
}

func TestAnUploadWaitsForFFmpegToBeInstalledAndIsRetried(t *testing.T) {
	need.FFmpeg(t)
	s, path := newStudio(t), os.Getenv("PATH")
	t.Setenv("PATH", t.TempDir())
	s.submit(s.video(2))
	s.Settle()
	assert.Contains(t, media.Failure(s.encoding().Work).In(i18n.English), "apt install ffmpeg")

	t.Setenv("PATH", path)
	require.NoError(t, s.Media.Retry(t.Context(), s.lesson.ID))
	s.Settle()
	s.browser.Play(s.lesson.ID).Segment(0).OK()
}

func TestTheLatestUploadWins(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	s := newStudio(t, workedByHand())
	s.submit(s.video(4))
	first := s.encoding()
	s.submit(s.video(2))
	s.work(s.encoding().ID)
	s.work(first.ID)
	assert.InDelta(t, 2, s.current().Seconds, 0.1)
	assert.Len(t, names(s.Config.VideoDir("")), 1)
	assert.Empty(t, names(s.Config.IncomingDir()))
}

func TestSwitchingTracingOnMarksInTheBackgroundWhileTheCoursePlays(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	s := newStudio(t, workedByHand())
	s.submit(s.video(2))
	s.work(s.encoding().ID)
	_, err := s.Media.SubmitTrace(t.Context(), store.BySystem(), s.lesson.ID, s.video(2))
	require.ErrorIs(t, err, media.ErrNotTraced)

	s.setTracing(true)
	s.setTracing(false)
	require.Empty(t, s.encoding().ID, "switching off drops what was queued")
	s.setTracing(true)
	midLesson := s.browser.Play(s.lesson.ID)
	s.work(s.encoding().ID)
	marked := s.current()
	require.True(t, marked.Layout.Marked)
	s.RunJob("media-sweep")
	midLesson.Rip(io.Discard)
	s.browser.Play(s.lesson.ID).Rip(io.Discard)

	// The plain video goes once nobody can be watching it. The marked one stays, to trace against.
	s.setTracing(false)
	s.submit(s.video(2))
	s.work(s.encoding().ID)
	s.Pass(49 * time.Hour)
	s.RunJob("media-sweep")
	assert.False(t, s.current().Layout.Marked)
	assert.ElementsMatch(t, []string{marked.ID, s.current().ID}, names(s.Config.VideoDir("")))
}

func TestTheSweepTakesWhatACrashLeftAndNeverAWholeVideo(t *testing.T) {
	t.Parallel()
	s := newStudio(t, workedByHand())
	s.submit(s.video(2))
	_, err := sample.Install(s.Config.VideoDir("unknown"), hls.NewKey())
	require.NoError(t, err)
	draft, err := hls.NewDraft(s.Config.VideoDir("crashed"), hls.NewKey())
	require.NoError(t, err)
	stray := filepath.Join(s.Config.IncomingDir(), "stray")
	require.NoError(t, os.WriteFile(stray, nil, 0o600))

	s.RunJob("media-sweep")
	require.DirExists(t, draft.Scratch(), "it may still be in use")
	long := time.Now().AddDate(0, -1, 0)
	for _, path := range []string{draft.Scratch(), stray, s.Config.VideoDir("unknown"), filepath.Join(s.Config.IncomingDir(), s.encoding().ID)} {
		require.NoError(t, os.Chtimes(path, long, long))
	}
	s.RunJob("media-sweep")
	assert.Equal(t, []string{"unknown"}, names(s.Config.VideoDir("")))
	assert.Equal(t, []string{s.encoding().ID}, names(s.Config.IncomingDir()))
}

type zeroes struct{}

func (zeroes) Read(p []byte) (int, error) { return len(p), nil }

func TestAnAttachmentThatIsEmptyOrEndlessIsRefusedAndLeavesNothing(t *testing.T) {
	t.Parallel()
	s := newStudio(t)
	_, err := s.Media.Attach(t.Context(), store.BySystem(), s.lesson.ID, "a.zip", zeroes{})
	require.ErrorIs(t, err, fault.ErrTooLarge)
	assert.ErrorContains(t, err, "100 MB")
	_, err = s.Media.Attach(t.Context(), store.BySystem(), s.lesson.ID, "a.zip", strings.NewReader(""))
	assert.ErrorContains(t, err, "empty")
	assert.Empty(t, names(s.Config.AttachmentsDir()))
}
