package trace_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/sample"
	"github.com/darsxona/darsxona/internal/trace"
	"github.com/darsxona/darsxona/internal/trace/tracetrial"
	"github.com/darsxona/darsxona/internal/transcode"
)

func TestLeaksOfAMarkedLesson(t *testing.T) {
	need.FFmpeg(t)
	script := tracetrial.Script{Footage: tracetrial.Slides, Seconds: 78, Height: 180}
	lesson, err := tracetrial.Prepare(t.Context(), t.TempDir(), script)
	require.NoError(t, err)
	try := func(t *testing.T, c tracetrial.Case) tracetrial.Trial {
		c.Height, c.CRF = 180, 20
		trial, err := tracetrial.Setup{Lesson: lesson}.Try(t.Context(), c, 0)
		require.NoError(t, err)
		return trial
	}
	traceFile := func(t *testing.T, path string) (trace.Report, error) {
		return trace.Run(t.Context(), trace.Request{Leak: path, Video: lesson.Video, Seed: lesson.Seed, Candidates: []string{"1"}})
	}

	t.Run("a cropped copy in black bars names its viewer among 10,000", func(t *testing.T) {
		trial := try(t, tracetrial.Case{Seconds: 74, Crop: 0.1, Filter: "pad=360:280:20:30"})

		report := trial.Report
		require.True(t, trial.Right(), "%+v", report)
		require.Equal(t, 10_000, report.Candidates)
		require.InDelta(t, trial.Offset, report.OffsetSeconds, 0.3)
		require.InDelta(t, 74, report.UsedSeconds, 1)
		require.InDelta(t, 0.8, report.PictureShare, 0.05)
		require.Greater(t, report.Top[1].FalseMatch, trace.Threshold)

		stored, err := json.Marshal(report)
		require.NoError(t, err)
		var loaded trace.Report
		require.NoError(t, json.Unmarshal(stored, &loaded))
		require.Equal(t, report, loaded)
	})

	t.Run("a clip from within one slide is placed by its mark, but is too short", func(t *testing.T) {
		trial := try(t, tracetrial.Case{Name: "still", Seconds: 8})
		require.Equal(t, int(trial.Offset)/20, int(trial.Offset+8)/20, "the clip must not span two slides")
		require.InDelta(t, trial.Offset, trial.Report.OffsetSeconds, 0.5)
		require.Equal(t, trace.TooShort, trial.Report.Reason)
		require.InDelta(t, 80, trial.Report.MoreSeconds, 20)
	})

	t.Run("mirroring, a page around the player and a banner do not hide a clip", func(t *testing.T) {
		for _, filter := range []string{"hflip", "pad=480:270:30:50:gray", "drawbox=y=150:h=24:c=red:t=fill"} {
			trial := try(t, tracetrial.Case{Seconds: 8, Filter: filter})
			require.InDelta(t, trial.Offset, trial.Report.OffsetSeconds, 0.5, filter)
			require.Equal(t, trace.TooShort, trial.Report.Reason, filter)
		}
	})

	t.Run("the original has no mark", func(t *testing.T) {
		report := try(t, tracetrial.Case{Origin: tracetrial.Original, Seconds: 8}).Report
		require.Equal(t, trace.NoMark, report.Reason)
		require.Empty(t, report.Viewer)
	})

	t.Run("another video is not found", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "other.ts")
		require.NoError(t, sample.WriteFile(path, 4))
		report, err := traceFile(t, path)
		require.NoError(t, err)
		require.Equal(t, trace.NotFound, report.Reason)
	})

	t.Run("a playlist is refused", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "leak.mp4")
		require.NoError(t, os.WriteFile(path, []byte("#EXTM3U\n"), 0o600))
		_, err := traceFile(t, path)
		reason, _ := transcode.ReasonOf(err)
		require.Equal(t, transcode.Playlist, reason)
	})
}

func TestPlainLessonCannotBeTraced(t *testing.T) {
	_, err := trace.Run(t.Context(), trace.Request{Leak: "leak.mp4"})
	require.ErrorIs(t, err, trace.ErrNotMarked)
}
