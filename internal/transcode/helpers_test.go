package transcode

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/need"
)

// Parts of the commands that generate inputs. The picture is dark, with a white
// corner at the top left to tell which way up it is.
const (
	picture = "-f lavfi -i color=0x303030:s=160x90:r=25:d=3,drawbox=w=40:h=30:c=white:t=fill "
	noise   = "-f lavfi -i testsrc2=s=160x90:r=25:d=6 "
	tone    = "-f lavfi -i sine=d=3 "
	h264    = "-c:v libx264 -preset ultrafast -pix_fmt yuv420p "
)

func generate(t *testing.T, name, args string, more ...string) string {
	t.Helper()
	need.FFmpeg(t)
	path := filepath.Join(t.TempDir(), name)
	_, err := ffmpeg.Command{Args: slices.Concat(strings.Fields(args), more, []string{"file:" + path})}.Run(t.Context())
	require.NoError(t, err)
	return path
}

func write(t *testing.T, path string, content []byte) string {
	t.Helper()
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func newJob(t *testing.T, seed []byte) Job {
	return Job{Dir: filepath.Join(t.TempDir(), "100% video"), Key: hls.NewKey(), Seed: seed}
}

func encode(t *testing.T, source string, seed []byte) hls.Video {
	t.Helper()
	job := newJob(t, seed)
	layout, err := Encode(t.Context(), source, job)
	require.NoError(t, err)
	return hls.Video{Dir: job.Dir, Key: job.Key, Layout: layout}
}

// download joins the top rendition into one file.
func download(t *testing.T, video hls.Video, variant func(int) hls.Variant) string {
	t.Helper()
	content, err := io.ReadAll(video.Stream(video.Layout.Top().Name, 0, len(video.Layout.Segments), variant))
	require.NoError(t, err)
	return write(t, filepath.Join(t.TempDir(), "copy.ts"), content)
}

// luma decodes every frame of the top rendition, and fails on any warning.
func luma(t *testing.T, video hls.Video, variant func(int) hls.Variant) [][]byte {
	t.Helper()
	var out bytes.Buffer
	log, err := ffmpeg.Command{Stdout: &out, Args: []string{
		"-loglevel", "warning", "-i", download(t, video, variant),
		"-vf", "setpts=PTS-STARTPTS,extractplanes=y", "-f", "rawvideo", "-",
	}}.Run(t.Context())
	require.NoError(t, err)
	require.Empty(t, log)
	top := video.Layout.Top()
	return slices.Collect(slices.Chunk(out.Bytes(), top.Width*top.Height))
}

func requireRefusal(t *testing.T, want Reason, err error) {
	t.Helper()
	got, refused := ReasonOf(err)
	require.True(t, refused, "not a refusal: %v", err)
	require.Equal(t, want, got)
	require.NotEmpty(t, err.Error())
}

func requireNothingLeft(t *testing.T, job Job) {
	t.Helper()
	left, err := os.ReadDir(filepath.Dir(job.Dir))
	require.NoError(t, err)
	require.Empty(t, left)
}
