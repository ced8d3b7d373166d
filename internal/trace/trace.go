// Package trace names the account behind a leaked copy of a marked video.
//
// The leak is taken a minute at a time, which bounds the memory and lets it have
// cuts. Each piece is located in the lesson, aligned with it to the frame and to
// a fraction of a pixel, and the unmarked lesson is subtracted. What is left
// shows which variant of each segment the leaker was served. Only then are the
// candidates scored. ffmpeg does nothing but decode.
package trace

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/transcode"
)

// ErrNotMarked means that the lesson has no mark to look for.
var ErrNotMarked = errors.New("the lesson was not marked for tracing")

// pieceSeconds is the most of a leak that is held at once.
const pieceSeconds = 60

// Request is a leak and the lesson that it is thought to come from.
type Request struct {
	// Leak is the path of a video file, which is not trusted.
	Leak  string
	Video hls.Video
	Seed  []byte
	// Candidates are the ids of everyone who played the lesson, as given to mark.Variant.
	Candidates []string
	// Progress, if set, hears the share done after each piece.
	Progress func(done float64)
}

// Run traces a leak. Not finding the leaker is a Report, not an error. A leak
// that is no usable video gets a *transcode.Refusal.
func Run(ctx context.Context, request Request) (Report, error) {
	if !request.Video.Layout.Marked || len(request.Seed) != mark.SeedSize {
		return Report{}, ErrNotMarked
	}
	info, err := transcode.Probe(ctx, request.Leak)
	if err != nil {
		return Report{}, err
	}
	timeout := time.Hour + time.Duration(10*info.Duration)*time.Second
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, &transcode.Refusal{Reason: transcode.TimedOut})
	defer cancel()

	t := tracer{Request: request, readings: map[int]reading{}, report: Report{ClipSeconds: info.Duration, Evidence: []Evidence{}}}
	if t.lesson, err = buildIndex(ctx, request.Video); err != nil {
		return Report{}, fmt.Errorf("read the lesson: %w", err)
	}
	if err := t.readLeak(ctx, info); err != nil {
		return Report{}, err
	}
	for _, segment := range slices.Sorted(maps.Keys(t.readings)) {
		r := t.readings[segment]
		t.report.UsedSeconds += float64(r.samples) / samplesPerSecond
		t.report.Evidence = append(t.report.Evidence,
			Evidence{Segment: segment, Second: float64(segment * hls.SegmentSeconds), Strength: r.strength, Noise: r.noise})
	}
	t.report.UsedSeconds = min(t.report.UsedSeconds, info.Duration)
	t.report.judge(request.Seed, slices.Compact(slices.Sorted(slices.Values(request.Candidates))))
	return t.report, nil
}

type tracer struct {
	Request
	lesson   index
	readings map[int]reading
	report   Report
}

// readLeak cuts the leak into pieces of equal length, and reads each.
func (t *tracer) readLeak(ctx context.Context, info transcode.Info) error {
	pieces := math.Ceil(info.Duration / (pieceSeconds + 1))
	length := int(math.Ceil(info.Duration*samplesPerSecond/pieces)) + 1
	var piece []frame
	var done float64
	flush := func() error {
		err := t.readPiece(ctx, piece)
		piece, done = nil, done+1
		if t.Progress != nil && err == nil {
			t.Progress(min(1, done/pieces))
		}
		return err
	}
	err := decodeLeak(ctx, t.Leak, info, func(sample frame) error {
		if piece = append(piece, sample); len(piece) < length {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

func (t *tracer) readPiece(ctx context.Context, samples []frame) error {
	if len(samples) < samplesPerSegment {
		return nil
	}
	segments := len(t.Video.Layout.Segments)
	at := t.lesson.locate(samples)
	if at.likeness == 0 {
		return nil
	}
	if start, found := startByMark(samples, at.framing, t.Seed, segments); found {
		at.start = start
	}

	first := max(0, at.start/samplesPerSegment-1)
	end := min(segments, (at.start+len(samples))/samplesPerSegment+2)
	clean, err := decodeReference(ctx, t.Video, first, end)
	if err != nil {
		return fmt.Errorf("read the lesson: %w", err)
	}
	aligned := alignment{
		framing: at.framing, samples: samples, reference: clean,
		frameRate: t.Video.Layout.FrameRate, start: float64(at.start) / samplesPerSecond,
	}
	aligned.settle()
	readings := aligned.read(t.Seed)

	if len(t.readings) == 0 && len(readings) > 0 {
		earliest := slices.Min(slices.Collect(maps.Keys(readings)))
		t.report.OffsetSeconds = max(aligned.start, float64(earliest*hls.SegmentSeconds))
		t.report.PictureShare = aligned.share()
	}
	for segment, r := range readings {
		t.readings[segment] = t.readings[segment].merge(r)
	}
	return nil
}
