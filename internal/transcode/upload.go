package transcode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
)

const toneMap = "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709," +
	"tonemap=hable:desat=0,zscale=t=bt709:m=bt709:r=tv"

// uploadInput evens out whatever a camera or a screen recorder made. ffmpeg
// applies the rotation itself, before these filters.
func uploadInput(path string, info Info, layout hls.Layout) input {
	in := input{args: ffmpeg.Untrusted(path), files: 1, matrix: info.matrix()}
	top := layout.Top()

	var steps []string
	if slices.Contains([]string{"tt", "bb", "tb", "bt"}, info.video.FieldOrder) {
		steps = append(steps, "yadif=deint=interlaced")
	}
	steps = append(steps, fmt.Sprintf("fps=%d:start_time=0", layout.FrameRate))
	if info.HDR {
		steps = append(steps, fmt.Sprintf("scale=%d:%d", top.Width, top.Height), toneMap)
	} else {
		steps = append(steps, fmt.Sprintf("scale=%d:%d:in_color_matrix=%s:out_color_matrix=%[3]s:out_range=tv",
			top.Width, top.Height, in.matrix))
	}
	// The last frame is held for as long as the sound lasts, and only a little
	// more, so that a picture which breaks off still shows as missing segments.
	steps = append(steps, "format=yuv420p", "setsar=1",
		fmt.Sprintf("tpad=stop_mode=clone:stop_duration=%.3f", info.Duration-info.pictureEnd+1),
		fmt.Sprintf("trim=end_frame=%.0f", layout.Duration*float64(layout.FrameRate)))
	in.graph = fmt.Sprintf("[0:%d]%s[picture]", info.video.Index, strings.Join(steps, ","))

	if info.HasAudio {
		// Players stall where a segment has no sound, so gaps are filled with silence.
		in.graph += fmt.Sprintf(";[0:%d]aresample=48000:async=1:first_pts=0,aformat=channel_layouts=stereo,"+
			"apad=whole_dur=%.3f,atrim=end=%.3[2]f[sound]", info.audio.Index, layout.Duration)
		in.audio = []string{"-map", "[sound]", "-c:a", "aac", "-b:a", "96k"}
	}
	return in
}

// matrix names the colour matrix of the output. It is stated in every rendition,
// because players guess it from the size and the colours would shift at a switch.
func (i Info) matrix() string {
	stated := i.video.Matrix
	standardDefinition := min(i.Width, i.Height) < 720 && max(i.Width, i.Height) < 1280
	if !i.HDR && (stated == "bt470bg" || stated == "smpte170m" || stated == "" && standardDefinition) {
		return "smpte170m"
	}
	return "bt709"
}
