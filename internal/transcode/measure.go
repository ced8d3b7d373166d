package transcode

import (
	"bufio"
	"context"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/ffmpeg"
)

const (
	// Sound that outlasts the picture by less than this is an encoder's padding.
	audioSlack = 0.25
	// A TS clock that leaps further than this was reset, and ffmpeg closes the gap.
	clockLeap = 10
)

// track is how far one stream's packets reach, in seconds from the file's start.
type track struct {
	packets       int
	end           float64
	latest, shift float64
}

// measure fills in the times. Headers cannot be trusted with them: a browser's
// recording states no duration, and a truncated file states the one it once had.
func measure(ctx context.Context, path string, head header, info *Info) error {
	tracks := make([]track, len(head.Streams))
	log, err := ffmpeg.Command{
		Probe: true,
		Args: append([]string{"-of", "csv=p=0", "-show_entries", "packet=stream_index,pts_time,dts_time,duration_time,flags"},
			ffmpeg.Untrusted(path)...),
	}.Read(ctx, func(packets io.Reader) error { return followPackets(packets, head, tracks) })
	if gaveUp(err) {
		return &Refusal{Reason: Damaged, Cause: err}
	}
	if err != nil {
		return err
	}

	var end float64
	for _, t := range tracks {
		end = max(end, t.end)
	}
	if promised := head.promisedSeconds(info.video); endsEarly(log) || promised-end > max(1, promised/100) {
		return &Refusal{Reason: Truncated, Cause: errors.New("the packets end before the stated duration: " + log)}
	}
	picture := tracks[info.video.Index]
	if picture.packets == 0 {
		return &Refusal{Reason: NotVideo}
	}
	info.Duration, info.pictureEnd = picture.end, picture.end
	if picture.end > 0 {
		info.FrameRate = float64(picture.packets) / picture.end
	}
	info.HasAudio = info.HasAudio && tracks[info.audio.Index].packets > 0
	if sound := tracks[info.audio.Index].end; info.HasAudio && sound > picture.end+audioSlack {
		info.Duration = sound
	}
	return nil
}

func followPackets(packets io.Reader, head header, tracks []track) error {
	start := number(head.Format.Start)
	lines := bufio.NewScanner(packets)
	for lines.Scan() {
		fields := strings.Split(lines.Text(), ",")
		index, err := strconv.Atoi(fields[0])
		if err != nil || len(fields) < 5 || index < 0 || index >= len(tracks) {
			continue
		}
		shown, decoded, lasts, flags := fields[1], fields[2], fields[3], fields[4]
		if shown == "N/A" {
			shown = decoded
		}
		if shown == "N/A" || strings.Contains(flags, "D") { // D: cut away by an edit list.
			continue
		}
		t := &tracks[index]
		at := number(shown) - start + t.shift
		if leap := at - t.latest; head.Format.Name == "mpegts" && t.packets > 0 && (leap > clockLeap || leap < -1) {
			t.shift += t.end - at
			at = t.end
		}
		t.packets++
		t.latest, t.end = at, max(t.end, at+number(lasts))
	}
	return lines.Err()
}

// promisedSeconds is how long the container says that it lasts, or 0.
func (h header) promisedSeconds(video stream) float64 {
	switch h.Format.Name {
	case "mpegts": // States nothing; ffprobe guesses.
		return 0
	case "avi": // ffprobe scales the duration down to the bytes that are left.
		return number(video.Frames) * ratio(video.TimeBase, "/")
	default: // Some writers count the duration from 0 and some from the first packet.
		return number(h.Format.Duration) - math.Max(0, number(h.Format.Start))
	}
}
