package transcode

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/need"
)

func requireRefused(t *testing.T, want Reason, source string) {
	t.Helper()
	job := newJob(t, nil)
	_, err := Encode(t.Context(), source, job)
	requireRefusal(t, want, err)
	require.False(t, want.Retryable())
	requireNothingLeft(t, job)
}

func TestTruncatedFileIsRefused(t *testing.T) {
	for name, options := range map[string]string{
		"index-last.mp4": "", "index-first.mp4": "-movflags +faststart", "a.mkv": "", "a.avi": "",
	} {
		t.Run(name, func(t *testing.T) {
			path := generate(t, name, noise+h264+options)
			whole := read(t, path)
			requireRefused(t, Truncated, write(t, path, whole[:len(whole)*2/3]))
		})
	}
}

func TestPlaylistPosingAsVideoIsRefusedAndNeverFollowed(t *testing.T) {
	dir := filepath.Dir(generate(t, "other.ts", picture+h264))
	for _, text := range []string{
		"#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\nother.ts\n#EXT-X-ENDLIST\n",
		"ffconcat version 1.0\nfile other.ts\n",
	} {
		path := write(t, filepath.Join(dir, "lesson.mp4"), []byte(text))
		requireRefused(t, Playlist, path)

		_, err := ffmpeg.Command{Probe: true, Args: ffmpeg.Untrusted(path)}.Run(t.Context())
		require.Error(t, err, "the guard holds even without the sniffing")
	}
}

func TestWhatIsNotVideoIsRefused(t *testing.T) {
	need.FFmpeg(t)
	for story, path := range map[string]string{
		"an empty file": write(t, filepath.Join(t.TempDir(), "a.mp4"), nil),
		"notes":         write(t, filepath.Join(t.TempDir(), "a.mp4"), []byte("Darslar roʻyxati\n")),
		"a folder":      t.TempDir(),
		"a photograph":  generate(t, "a.mp4", picture+"-frames:v 1 -c:v png -f image2"),
		"a song":        generate(t, "a.mp4", picture+tone+"-map 0 -map 1 -vf trim=end_frame=1 -c:v png -disposition:v attached_pic"),
	} {
		t.Run(story, func(t *testing.T) { requireRefused(t, NotVideo, path) })
	}
}

func TestVideoPastTheLimitsIsRefused(t *testing.T) {
	requireRefused(t, TooLong, generate(t, "a.mkv", "-f lavfi -i color=s=16x16:r=1/1000:d=46000 "+h264))
	requireRefused(t, TooLarge, generate(t, "a.mkv", "-f lavfi -i color=s=8200x16:d=0.4 "+h264))
}

func TestVideoWhosePicturesAreLostIsRefused(t *testing.T) {
	path := generate(t, "a.mp4", noise+h264+"-movflags +faststart")
	content := read(t, path)
	clear(content[len(content)/3:]) // As an interrupted download leaves it.
	requireRefused(t, Damaged, write(t, path, content))
}

func TestMissingFFmpegSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Encode(t.Context(), write(t, filepath.Join(t.TempDir(), "a.mp4"), nil), newJob(t, nil))
	requireRefusal(t, NoFFmpeg, err)
	require.ErrorContains(t, err, "apt install ffmpeg")
	requireRefusal(t, NoFFmpeg, Check())
}

func TestFullDiskIsNamedAndWorthRetrying(t *testing.T) {
	requireRefusal(t, DiskFull, blameMachine(&fs.PathError{Op: "write", Err: syscall.ENOSPC}))
	require.True(t, DiskFull.Retryable())

	source := generate(t, "a.mp4", picture+h264)
	bin := t.TempDir()
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, script := range []string{
		"echo 'No space left on device' >&2; exit 1",
		"printf G > 90p-a-0.ts; : > 90p-a-1.ts", // As ffmpeg 5.1 does: torn segments and no complaint.
	} {
		require.NoError(t, os.WriteFile(filepath.Join(bin, "ffmpeg"), []byte("#!/bin/sh\n"+script), 0o700))
		job := newJob(t, nil)
		_, err := Encode(t.Context(), source, job)
		requireRefusal(t, DiskFull, err)
		requireNothingLeft(t, job)
	}
}
