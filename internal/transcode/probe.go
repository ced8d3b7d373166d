package transcode

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/ffmpeg"
)

// Limits on an input.
const (
	MaxDuration = 12 * time.Hour
	MaxSide     = 8192

	minSide      = 16
	minSeconds   = 0.2 // Anything shorter is a photograph.
	probeTimeout = 30 * time.Minute
)

// Info is what Probe learns about a video file.
type Info struct {
	// Duration is in seconds, measured from the packets, not taken from the header.
	Duration float64
	// Width and Height are as displayed: after rotation, in square pixels.
	Width, Height int
	// FrameRate is the average.
	FrameRate float64
	HasAudio  bool
	HDR       bool

	video, audio stream
	// pictureEnd is before Duration when the sound goes on over the last frame.
	pictureEnd float64
}

// VideoStream returns the index of the file's stream that the Info describes.
func (i Info) VideoStream() int { return i.video.Index }

// header is ffprobe's account of a file.
type header struct {
	Streams []stream `json:"streams"`
	Format  struct {
		Name     string `json:"format_name"`
		Start    string `json:"start_time"`
		Duration string `json:"duration"`
	} `json:"format"`
}

type stream struct {
	Index       int    `json:"index"`
	Type        string `json:"codec_type"`
	Codec       string `json:"codec_name"`
	Width       int    `json:"width"`
	Height      int    `json:"height"`
	PixelAspect string `json:"sample_aspect_ratio"`
	FieldOrder  string `json:"field_order"`
	Matrix      string `json:"color_space"`
	Transfer    string `json:"color_transfer"`
	Frames      string `json:"nb_frames"`
	TimeBase    string `json:"time_base"`
	Disposition struct {
		Cover int `json:"attached_pic"`
	} `json:"disposition"`
	SideData []struct {
		Rotation float64 `json:"rotation"`
	} `json:"side_data_list"`
}

// Probe reads a file through without decoding it. A file that cannot become a
// lesson gets a *Refusal.
func Probe(ctx context.Context, path string) (Info, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, probeTimeout, &Refusal{Reason: TimedOut})
	defer cancel()
	if err := sniff(path); err != nil {
		return Info{}, err
	}
	head, err := readHeader(ctx, path)
	if err != nil {
		return Info{}, blameMachine(err)
	}
	info, err := describe(head)
	if err != nil {
		return Info{}, err
	}
	if err := measure(ctx, path, head, &info); err != nil {
		return Info{}, err
	}
	switch {
	case info.Duration < minSeconds:
		return Info{}, &Refusal{Reason: NotVideo}
	case info.Duration > MaxDuration.Seconds():
		return Info{}, &Refusal{Reason: TooLong}
	}
	return info, nil
}

// sniff only gives playlists their own reason. What keeps ffmpeg from following
// one is ffmpeg.Untrusted.
func sniff(path string) error {
	stat, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !stat.Mode().IsRegular() {
		return &Refusal{Reason: NotVideo}
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 512))
	if err != nil {
		return err
	}
	text := strings.TrimLeft(string(start), "\ufeff \t\r\n")
	for _, opening := range []string{"#EXTM3U", "ffconcat", "file ", "[playlist]", "<MPD"} {
		if strings.HasPrefix(text, opening) {
			return &Refusal{Reason: Playlist}
		}
	}
	if strings.HasPrefix(text, "<?xml") && strings.Contains(text, "<MPD") {
		return &Refusal{Reason: Playlist}
	}
	return nil
}

func readHeader(ctx context.Context, path string) (header, error) {
	var out bytes.Buffer
	log, err := ffmpeg.Command{
		Probe:  true,
		Args:   append([]string{"-loglevel", "warning", "-of", "json", "-show_format", "-show_streams"}, ffmpeg.Untrusted(path)...),
		Stdout: &out,
	}.Run(ctx)
	var head header
	switch {
	// "Low score" means that ffprobe took it for an MP4 only by its name.
	case endsEarly(log) && !mentions(log, "low score"):
		return head, &Refusal{Reason: Truncated, Cause: errors.New(log)}
	case gaveUp(err):
		return head, &Refusal{Reason: NotVideo, Cause: err}
	case err != nil:
		return head, err
	}
	if err := json.Unmarshal(out.Bytes(), &head); err != nil {
		return head, fmt.Errorf("read ffprobe's answer: %w", err)
	}
	return head, nil
}

// gaveUp tells a program that rejected its input from one that was killed or never ran.
func gaveUp(err error) bool {
	exit, ok := errors.AsType[*exec.ExitError](err)
	return ok && exit.Exited() && exit.ExitCode() != 255 // ffmpeg's answer to SIGINT and SIGTERM.
}

func endsEarly(log string) bool {
	return mentions(log, "moov atom not found", "partial file", "File ended prematurely")
}

func describe(head header) (Info, error) {
	video := slices.IndexFunc(head.Streams, func(s stream) bool { return s.Type == "video" && s.Disposition.Cover == 0 })
	if video < 0 {
		return Info{}, &Refusal{Reason: NotVideo}
	}
	info := Info{video: head.Streams[video]}
	// A phone may add a spatial track in a codec that ffmpeg cannot name or decode.
	if audio := slices.IndexFunc(head.Streams, func(s stream) bool { return s.Type == "audio" && s.Codec != "" }); audio >= 0 {
		info.audio, info.HasAudio = head.Streams[audio], true
	}
	info.HDR = info.video.Transfer == "arib-std-b67" || info.video.Transfer == "smpte2084"
	info.Width, info.Height = info.video.displaySize()
	switch {
	case info.video.Width == 0:
		return Info{}, &Refusal{Reason: Damaged}
	case min(info.Width, info.Height) < minSide:
		return Info{}, &Refusal{Reason: NotVideo}
	case max(info.Width, info.Height) > MaxSide:
		return Info{}, &Refusal{Reason: TooLarge}
	}
	return info, nil
}

func (s stream) displaySize() (width, height int) {
	width, height = s.Width, s.Height
	// Nearly square pixels are the rounding of an earlier resize, not worth a stretch.
	if aspect := ratio(s.PixelAspect, ":"); aspect > 0 && math.Abs(aspect-1) > 0.02 {
		width = int(math.Round(float64(width) * aspect))
	}
	for _, side := range s.SideData {
		if math.Mod(math.Abs(math.Round(side.Rotation)), 180) == 90 {
			return height, width
		}
	}
	return width, height
}

// number reads one of ffprobe's numbers, taking "N/A" for 0.
func number(text string) float64 {
	value, _ := strconv.ParseFloat(text, 64)
	return value
}

func ratio(text, separator string) float64 {
	above, below, _ := strings.Cut(text, separator)
	if number(below) == 0 {
		return 0
	}
	return number(above) / number(below)
}
