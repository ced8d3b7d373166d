package transcode

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
)

// input is the first half of an ffmpeg command.
type input struct {
	// args open this many files.
	args  []string
	files int
	// graph ends in [picture]: yuv420p, at the top rendition's size and rate.
	graph  string
	matrix string
	// audio maps and encodes the sound, if there is any.
	audio []string
}

// blendModes add the pattern to variant A and take it from variant B.
var blendModes = map[hls.Variant]string{hls.A: "grainmerge", hls.B: "grainextract"}

// arguments builds one command for all renditions and variants, so that the
// source is decoded once, and the sound encoded once and cut alike in all.
func arguments(in input, layout hls.Layout) []string {
	args := slices.Concat([]string{"-progress", "pipe:1"}, in.args)
	if layout.Marked {
		args = append(args, "-f", "rawvideo", "-pixel_format", "yuv420p",
			"-video_size", fmt.Sprintf("%dx%d", mark.Width, mark.Height),
			"-framerate", fmt.Sprintf("1/%d", hls.SegmentSeconds), "-i", "pipe:0")
	}
	args = append(args, "-filter_complex", filterGraph(in, layout))

	var outputs []string
	for _, r := range layout.Renditions {
		for _, variant := range layout.Variants() {
			name, n := outputName(r.Name, variant), len(outputs)
			args = append(args, "-map", "["+name+"]",
				fmt.Sprintf("-maxrate:v:%d", n), fmt.Sprintf("%dk", peakKilobits(r)),
				fmt.Sprintf("-bufsize:v:%d", n), fmt.Sprintf("%dk", peakKilobits(r)*hls.SegmentSeconds))
			outputs = append(outputs, fmt.Sprintf(
				`[select=\'v:%d,a\':f=hls:hls_time=%d:hls_playlist_type=vod:hls_segment_filename=%s-%%d.ts]%[3]s.m3u8`,
				n, hls.SegmentSeconds, name))
		}
	}
	keyframes := strconv.Itoa(hls.SegmentSeconds * layout.FrameRate)
	return slices.Concat(args, in.audio, []string{
		"-c:v", "libx264", "-preset", "veryfast", "-crf", "23", "-r", strconv.Itoa(layout.FrameRate),
		"-g", keyframes, "-keyint_min", keyframes, "-sc_threshold", "0", "-x264-params", "stitchable=1",
		"-colorspace", in.matrix, "-color_primaries", "bt709", "-color_trc", "bt709", "-color_range", "tv",
		"-map_metadata", "-1", "-map_chapters", "-1", "-max_muxing_queue_size", "4096",
		"-f", "tee", strings.Join(outputs, "|"),
	})
}

// filterGraph takes [picture] to one labelled output for each rendition and variant.
func filterGraph(in input, layout hls.Layout) string {
	chains := []string{in.graph, fanOut("[picture]", "picture", layout.Renditions)}
	if layout.Marked {
		chains = append(chains, fanOut(fmt.Sprintf("[%d:v]", in.files), "pattern", layout.Renditions))
	}
	for _, r := range layout.Renditions {
		scaled := fmt.Sprintf("[picture-%s]scale=%d:%d,setsar=1", r.Name, r.Width, r.Height)
		if !layout.Marked {
			chains = append(chains, fmt.Sprintf("%s[%s]", scaled, outputName(r.Name, hls.A)))
			continue
		}
		// The pattern goes on after scaling, so that it is as strong in every rendition.
		chains = append(chains,
			fmt.Sprintf("%s,split[clean-%s-a][clean-%[2]s-b]", scaled, r.Name),
			fmt.Sprintf("[pattern-%s]scale=%d:%d:flags=bilinear+accurate_rnd,setsar=1,split[mark-%[1]s-a][mark-%[1]s-b]",
				r.Name, r.Width, r.Height))
		for _, variant := range layout.Variants() {
			chains = append(chains, fmt.Sprintf("[clean-%s][mark-%[1]s]blend=c0_mode=%s[%[1]s]",
				outputName(r.Name, variant), blendModes[variant]))
		}
	}
	return strings.Join(chains, ";")
}

func fanOut(from, prefix string, renditions []hls.Rendition) string {
	var chain strings.Builder
	fmt.Fprintf(&chain, "%ssplit=%d", from, len(renditions))
	for _, r := range renditions {
		fmt.Fprintf(&chain, "[%s-%s]", prefix, r.Name)
	}
	return chain.String()
}

func outputName(rendition string, variant hls.Variant) string {
	return rendition + "-" + variant.String()
}

// patternFrames is raw video with one frame for each segment: its pattern on mid-grey.
type patternFrames struct {
	seed        []byte
	next, count int
	unread      []byte
}

func (p *patternFrames) Read(into []byte) (int, error) {
	const grey = 128
	if len(p.unread) == 0 {
		if p.next == p.count {
			return 0, io.EOF
		}
		p.unread = bytes.Repeat([]byte{grey}, mark.Width*mark.Height*3/2)
		for i, level := range mark.Pattern(p.seed, p.next) {
			p.unread[i] = byte(grey + int(level))
		}
		p.next++
	}
	n := copy(into, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}
