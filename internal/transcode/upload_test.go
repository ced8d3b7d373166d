package transcode

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
)

func TestRealUploadsPlayWholeAndUpright(t *testing.T) {
	const hdr = "-c:v libx265 -preset ultrafast -x265-params log-level=none -pix_fmt yuv420p10le " +
		"-colorspace bt2020nc -color_primaries bt2020 -color_trc "
	for _, c := range []struct {
		story, name, args string
		silent            bool
	}{
		{story: "no audio", name: "a.mp4", args: picture + h264, silent: true},
		{story: "a three-second clip with a Cyrillic name", name: "1-дарс: кириш 100%.mkv", args: picture + tone + h264},
		{story: "HLG from a phone", name: "a.mov", args: picture + tone + hdr + "arib-std-b67"},
		{story: "HDR10", name: "a.mp4", args: picture + hdr + "smpte2084", silent: true},
		{story: "variable frame rate", name: "a.mp4", args: picture + tone + h264 + "-vf select='lt(n,20)+not(mod(n,37))' -vsync vfr"},
		{story: "odd sides", name: "a.mkv", args: picture + tone + "-vf scale=161:91 -c:v ffv1 -pix_fmt yuv444p"},
		{story: "interlaced, with wide pixels", name: "a.ts", args: picture + tone + "-c:v mpeg2video -flags +ildct+ilme -vf scale=80:90,setfield=tff"},
		{story: "full-range AVI", name: "a.avi", args: picture + tone + "-c:v mjpeg -c:a pcm_s16le"},
		{story: "a recording that states no duration", name: "a.webm", args: picture + tone + "-c:v libvpx -deadline realtime -live 1"},
		{story: "surround sound that ends early", name: "a.mkv", args: picture + "-f lavfi -i sine=d=0.5 -ac 6 -c:a ac3 " + h264},
		{story: "sound that outlasts the picture", name: "a.mp4", args: picture + tone + h264 + "-vf trim=end=0.5"},
	} {
		t.Run(c.story, func(t *testing.T) {
			t.Parallel()
			video := encode(t, generate(t, c.name, c.args), nil)

			top := video.Layout.Top()
			require.Equal(t, []int{160, 90}, []int{top.Width, top.Height})
			require.Len(t, video.Layout.Segments, 2)
			require.InDelta(t, 3, video.Layout.Duration, 0.1)
			require.Regexp(t, `^avc1\.6400`, top.Codecs, "8-bit High profile, which every phone decodes")
			require.Equal(t, !c.silent, top.HasAudio())

			frames := luma(t, video, hls.Always(hls.A))
			require.InDelta(t, video.Layout.Duration*25, len(frames), 0.01)
			last := frames[len(frames)-1]
			require.Greater(t, int(last[10*160+10]), int(last[80*160+150])+80, "the white corner is at the top left")

			segment, err := video.Segment(top.Name, hls.A, 1)
			require.NoError(t, err)
			require.Equal(t, !c.silent, bytes.Contains(segment, []byte("\x47\x41\x01")), "the last segment has audio packets")
		})
	}
}

func TestRotatedPhoneVideoIsStoredUpright(t *testing.T) {
	lying := generate(t, "lying.mp4", picture+h264)
	// ffmpeg 6 replaced the tag with an option.
	tagged := filepath.Join(t.TempDir(), "phone.mp4")
	if _, err := (ffmpeg.Command{Args: []string{"-display_rotation", "90", "-i", lying, "-c", "copy", tagged}}).Run(t.Context()); err != nil {
		tagged = generate(t, "phone.mp4", "", "-i", lying, "-c", "copy", "-metadata:s:v", "rotate=90")
	}

	video := encode(t, tagged, nil)

	require.Equal(t, []int{90, 160}, []int{video.Layout.Top().Width, video.Layout.Top().Height})
	frame := luma(t, video, hls.Always(hls.A))[0]
	require.Greater(t, frame[150*90+10], byte(200), "a quarter turn anticlockwise takes the corner to the bottom left")
	require.Less(t, frame[10*90+10], byte(100))
}

func TestNameThatLooksLikeAnOptionOrAProtocolIsJustAName(t *testing.T) {
	source := generate(t, "a.mp4", picture+h264)
	t.Chdir(filepath.Dir(source))
	for _, name := range []string{"-y.mp4", "concat:a.mp4|a.mp4"} {
		require.NoError(t, os.Link(source, name))
		require.InDelta(t, 3, encode(t, name, nil).Layout.Duration, 0.01)
	}
}

func TestRecordingsJoinedEndToEndKeepTheirWholeLength(t *testing.T) {
	part := read(t, generate(t, "a.ts", picture+h264))
	video := encode(t, write(t, filepath.Join(t.TempDir(), "joined.ts"), slices.Concat(part, part)), nil)
	require.InDelta(t, 6, video.Layout.Duration, 0.1)
}

func TestLadderFollowsThePicture(t *testing.T) {
	for source, want := range map[[2]int]string{
		{3840, 2160}: "[640x360 1280x720 1920x1080]",
		{1080, 1920}: "[360x640 720x1280 1080x1920]",
		{1366, 768}:  "[640x360 1366x768]",
		{1280, 720}:  "[640x360 1280x720]",
		{640, 480}:   "[480x360 640x480]",
		{321, 181}:   "[320x180]",
	} {
		var sizes []string
		for _, r := range ladder(source[0], source[1]) {
			sizes = append(sizes, fmt.Sprintf("%dx%d", r.Width, r.Height))
		}
		require.Equal(t, want, fmt.Sprint(sizes))
	}
}

func TestLadderNeverUpscalesAndNamesEachRungOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(minSide, MaxSide).Draw(t, "width"), rapid.IntRange(minSide, MaxSide).Draw(t, "height")
		names := map[string]bool{}
		for _, r := range ladder(width, height) {
			require.LessOrEqual(t, r.Width, width)
			require.LessOrEqual(t, r.Height, height)
			require.Zero(t, r.Width%2+r.Height%2)
			require.NotContains(t, names, r.Name)
			names[r.Name] = true
		}
		require.NotEmpty(t, names)
	})
}

func TestFrameRateStaysCloseToTheSource(t *testing.T) {
	for source, want := range map[float64]int{5: 25, 23.976: 24, 25: 25, 29.97: 30, 50: 25, 59.94: 30, 240: 30} {
		require.Equal(t, want, constantRate(source), "%v frames a second", source)
	}
}
