package tests

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/trace"
	"github.com/darsxona/darsxona/internal/trace/tracetrial"
	"github.com/darsxona/darsxona/store"
)

// runBeside runs a command on a running school's data, and returns what it printed.
func runBeside(t *testing.T, school *schooltest.School, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	settings := func() (map[string]string, error) { return school.Settings, nil }
	require.Zero(t, cli.Run(t.Context(), args, settings, &stdout, &stderr), stderr.String())
	return stdout.Bytes()
}

// importMarked imports generated slides with --trace, and returns the ids of the course and its lesson.
func importMarked(t *testing.T, school *schooltest.School, seconds, height int) (courseID, lessonID string) {
	t.Helper()
	need.FFmpeg(t)
	dir := t.TempDir()
	script := tracetrial.Script{Footage: tracetrial.Slides, Seconds: seconds, Height: height}
	require.NoError(t, script.Render(t.Context(), filepath.Join(dir, "lesson.mp4")))
	var course struct {
		ID      string
		Lessons []struct{ ID string }
	}
	require.NoError(t, json.Unmarshal(runBeside(t, school, "course", "import", dir, "--title", "Marked", "--trace", "--json"), &course))
	return course.ID, course.Lessons[0].ID
}

func TestALeakFetchedThroughTheMediaRoutesIsTracedToItsAccount(t *testing.T) {
	t.Parallel()
	school, ctx := schooltest.New(t), t.Context()
	courseID, lessonID := importMarked(t, school, 64, 180)
	clip := filepath.Join(t.TempDir(), "clip.mp4")
	require.NoError(t, tracetrial.Script{Footage: tracetrial.Slides, Seconds: 2, Height: 180}.Render(ctx, clip))
	assert.Contains(t, string(runBeside(t, school, "trace", clip, "--lesson", lessonID)), "nobody has played")

	var leaker *schooltest.Learner
	var browser *schooltest.Client
	var playback *schooltest.Playback
	for range 4 {
		leaker = school.Learner()
		leaker.Give(courseID)
		browser = leaker.SignIn()
		playback = browser.Play(lessonID)
	}
	var ripped bytes.Buffer
	playback.Rip(&ripped)
	source := filepath.Join(t.TempDir(), "ripped.ts")
	require.NoError(t, os.WriteFile(source, ripped.Bytes(), 0o600))
	leak := func(seconds string) string {
		path := school.Config.DataPath(seconds + ".mp4")
		_, err := ffmpeg.Command{Args: []string{"-i", source, "-ss", "3.3", "-t", seconds, "-r", "15", "-an", "-preset", "veryfast", "-crf", "20", path}}.Run(ctx)
		require.NoError(t, err)
		return path
	}
	long := leak("60")

	t.Run("nothing in a request or an answer tells the variants apart", func(t *testing.T) {
		headers := map[string]bool{}
		for index := range 32 {
			segment := playback.Segment(index).OK()
			assert.Equal(t, segment.Body, browser.Play(lessonID).Segment(index).OK().Body, "asking again must not draw the other")
			segment.Header.Del("Date")
			segment.Header.Del("Content-Length")
			headers[fmt.Sprint(segment.Header)] = true
			assert.Empty(t, segment.Header.Get("Last-Modified")+segment.Header.Get("ETag"))
		}
		assert.Len(t, headers, 1)
	})

	t.Run("on the command line", func(t *testing.T) {
		var answer struct{ Verdict, UserID string }
		require.NoError(t, json.Unmarshal(runBeside(t, school, "trace", long, "--lesson", lessonID, "--json"), &answer))
		assert.Equal(t, []string{"match", leaker.ID}, []string{answer.Verdict, answer.UserID})

		said := string(runBeside(t, school, "trace", leak("6"), "--lesson", lessonID))
		assert.Regexp(t, `(?s)^inconclusive: .*more of the same copy`, said)
		assert.NotContains(t, said, leaker.ID)
	})

	t.Run("as a job with a stored report, which blocks nobody", func(t *testing.T) {
		queued, err := school.Media.SubmitTrace(ctx, store.BySystem(), lessonID, media.File{Path: long, Name: "leak.mp4"})
		require.NoError(t, err)
		school.Settle()
		stored, err := school.Store.Trace(ctx, queued.ID)
		require.NoError(t, err)
		require.Equal(t, store.WorkDone, stored.State)
		assert.Equal(t, []any{trace.Match, leaker.ID, 4}, []any{stored.Report.Verdict, stored.Report.Viewer, stored.Report.Candidates})
		assert.NoFileExists(t, filepath.Join(school.Config.IncomingDir(), queued.ID))
		playback.Segment(0).OK()
	})
}

func TestAMarkedLessonPlaysAcrossAQualitySwitchWithoutAStall(t *testing.T) {
	t.Parallel()
	need.Chromium(t)
	school := schooltest.New(t)
	courseID, lessonID := importMarked(t, school, 16, 480)
	videos, err := school.Store.MarkedVideos(t.Context(), lessonID)
	require.NoError(t, err)
	// One viewer in 128 would be served the same variant throughout.
	var learner *schooltest.Learner
	for learner == nil || len(slices.Compact(mark.Sequence(videos[0].MarkSeed, learner.ID, 0, 8))) < 3 {
		learner = school.Learner()
	}
	learner.Give(courseID)
	b := panelBrowser(t, school, learner)
	b.Open(school.URL + "/learn/" + courseID)
	b.WaitFor(lessonVideo + `.buffered.length && ` + lessonVideo + `.buffered.end(0) > 15`)
	startLesson(b)

	// A stall is the playhead at the end of what is buffered. A busy machine's
	// decoder can fall behind too, which is no fault of the stream's.
	b.Eval(`{ const video = ` + lessonVideo + `; window.seen = { stalls: 0, heights: [] };
		video.addEventListener("waiting", () => {
			const { buffered, currentTime } = video;
			const ahead = Array.from(buffered, (_, i) => buffered.start(i) <= currentTime && buffered.end(i) > currentTime + 0.5);
			if (!ahead.includes(true) && currentTime < 15) seen.stalls++;
		});
		video.addEventListener("seeking", () => seen.stalls++);
		video.addEventListener("timeupdate", () => seen.heights.at(-1) !== video.videoHeight && seen.heights.push(video.videoHeight)) }`)
	chooseQuality(b, "0")
	b.WaitFor(lessonVideo + `.videoHeight === 360`)
	chooseQuality(b, "1")
	b.WaitFor(lessonVideo + `.ended`)

	var seen struct {
		Stalls  int
		Heights []int
	}
	b.Eval(`seen`, &seen)
	assert.Zero(t, seen.Stalls)
	require.GreaterOrEqual(t, len(seen.Heights), 2)
	assert.Equal(t, []int{360, 480}, seen.Heights[len(seen.Heights)-2:])
}

// BenchmarkTracing prints the table of docs/video.md. Each leak is a signed-in
// learner's copy, fetched through the media routes, and is traced among 10,000.
// TRACE_TRIALS caps the trials of a row, for a quick look, and TRACE_PRESET is
// the libx264 preset that leaks are made with.
//
//	TRACE_CACHE=~/.cache/darsxona-trace go test ./tests -run '^$' -bench Tracing -timeout 0
func BenchmarkTracing(b *testing.B) {
	need.FFmpeg(b)
	if os.Getenv("TRACE_CACHE") == "" {
		b.Skip("set TRACE_CACHE to a directory for the encoded lessons")
	}
	limit, err := strconv.Atoi(cmp.Or(os.Getenv("TRACE_TRIALS"), "20"))
	require.NoError(b, err)

	fmt.Println(tracetrial.TableHeader)
	for _, footage := range []tracetrial.Footage{tracetrial.Slides, tracetrial.Moving} {
		b.Run(string(footage), func(b *testing.B) {
			setup := throughTheRoutes(b, footage)
			for i, c := range tracetrial.Promised() {
				b.Run("row"+strconv.Itoa(i+1), func(b *testing.B) {
					c.Trials, c.MustName = min(c.Trials, limit), min(c.MustName, limit)
					c.Preset = os.Getenv("TRACE_PRESET")
					row, err := setup.Run(b.Context(), c)
					require.NoError(b, err)
					fmt.Println(row)
					assert.NoError(b, row.Check())
					b.ReportMetric(0, "ns/op")
				})
			}
		})
	}
}

// throughTheRoutes starts a school that serves the trials' lessons to twenty learners.
func throughTheRoutes(b *testing.B, footage tracetrial.Footage) tracetrial.Setup {
	school := schooltest.New(b)
	course := school.Course()
	lessonIDs := map[string]string{}
	serve := func(script tracetrial.Script, lessonID string) tracetrial.Lesson {
		lesson, err := tracetrial.Prepare(b.Context(), os.Getenv("TRACE_CACHE"), script)
		require.NoError(b, err)
		lessonIDs[lesson.Video.Dir] = lessonID
		install(b, school, lessonID, lesson.Video, lesson.Seed)
		return lesson
	}
	setup := tracetrial.Setup{
		Lesson: serve(tracetrial.Standard(footage, 1), course.Lessons[0].ID),
		Other:  serve(tracetrial.Standard(tracetrial.Slides, 2), course.Lessons[1].ID),
	}
	browsers := map[string]*schooltest.Client{}
	for range 20 {
		learner := school.Learner()
		learner.Give(course.ID)
		browsers[learner.ID], setup.Leakers = learner.SignIn(), append(setup.Leakers, learner.ID)
	}
	setup.Fetch = func(_ context.Context, lesson tracetrial.Lesson, viewer string, to io.Writer) error {
		browsers[viewer].Play(lessonIDs[lesson.Video.Dir]).Rip(to)
		return nil
	}
	return setup
}

func install(b *testing.B, school *schooltest.School, lessonID string, encoded hls.Video, seed []byte) {
	video := &store.Video{ID: store.NewID(), LessonID: lessonID, Key: encoded.Key, MarkSeed: seed, Layout: encoded.Layout, Seconds: encoded.Layout.Duration}
	require.NoError(b, os.CopyFS(school.Config.VideoDir(video.ID), os.DirFS(encoded.Dir)))
	require.NoError(b, school.Store.ReplaceVideo(b.Context(), video))
}
