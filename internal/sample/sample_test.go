package sample_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/sample"
	"github.com/darsxona/darsxona/internal/transcode"
)

func TestInstallNeedsNoFFmpegAndStaysSmall(t *testing.T) {
	t.Setenv("PATH", "")
	video := hls.Video{Dir: filepath.Join(t.TempDir(), "lesson"), Key: hls.NewKey()}

	layout, err := sample.Install(video.Dir, video.Key)

	require.NoError(t, err)
	require.Less(t, layout.Bytes, int64(700_000))
	require.Len(t, layout.Renditions, 2)
	for _, r := range layout.Renditions {
		require.True(t, r.HasAudio())
		for index := range layout.Segments {
			_, err := video.Segment(r.Name, hls.A, index)
			require.NoError(t, err)
		}
	}
}

func TestLayoutTellsTheTruthAboutTheClip(t *testing.T) {
	need.FFmpeg(t)
	layout, err := sample.Install(filepath.Join(t.TempDir(), "lesson"), hls.NewKey())
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "lesson.ts")
	require.NoError(t, sample.WriteFile(path, sample.Seconds))

	info, err := transcode.Probe(t.Context(), path)

	require.NoError(t, err)
	require.InDelta(t, layout.Duration, info.Duration, 0.1)
	require.InDelta(t, layout.FrameRate, info.FrameRate, 0.1)
	require.Equal(t, layout.Renditions[0].Width, info.Width)
}
