package transcode

import (
	"errors"
	"strings"
	"syscall"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
)

// Reason is why a file did not become a video. The values are stable, to be
// stored and used as translation keys.
type Reason string

// The reasons. The first six are faults of the file; the rest, of the machine.
const (
	NotVideo  Reason = "not_video"
	Playlist  Reason = "playlist"
	Truncated Reason = "truncated"
	Damaged   Reason = "damaged"
	TooLong   Reason = "too_long"
	TooLarge  Reason = "too_large"
	DiskFull  Reason = "disk_full"
	TimedOut  Reason = "timed_out"
	NoFFmpeg  Reason = "no_ffmpeg"
)

var explanations = map[Reason]string{
	NotVideo:  "the file is not a video in MP4, MOV, MKV, WebM, AVI or TS format",
	Playlist:  "the file is a playlist that points to other files, not a video",
	Truncated: "the file is truncated: its end is missing, so copy or upload it again",
	Damaged:   "the video is damaged and cannot be decoded",
	TooLong:   "the video is longer than 12 hours",
	TooLarge:  "the picture is wider or taller than 8192 pixels",
	DiskFull:  "the disk is full",
	TimedOut:  "processing the video took too long and was stopped",
	NoFFmpeg:  ffmpeg.ErrMissing.Error(),
}

// Retryable reports whether the same file may succeed once the machine is put right.
func (r Reason) Retryable() bool { return r == DiskFull || r == TimedOut || r == NoFFmpeg }

// Refusal is an error with a Reason.
type Refusal struct {
	Reason Reason
	// Cause is for the operator's log, and may be nil.
	Cause error
}

// Error explains the reason in English.
func (r *Refusal) Error() string { return explanations[r.Reason] }

// Unwrap returns the cause.
func (r *Refusal) Unwrap() error { return r.Cause }

// ReasonOf returns the reason for an error, if it is a refusal.
func ReasonOf(err error) (Reason, bool) {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Reason, true
	}
	return "", false
}

// Check refuses with NoFFmpeg unless ffmpeg and ffprobe are on PATH.
func Check() error { return blameMachine(ffmpeg.Check()) }

// blameMachine turns the machine's known failings into refusals.
func blameMachine(err error) error {
	switch {
	case errors.Is(err, ffmpeg.ErrMissing):
		return &Refusal{Reason: NoFFmpeg, Cause: err}
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT),
		errors.Is(err, hls.ErrTornSegment): // The disk was full for a while.
		return &Refusal{Reason: DiskFull, Cause: err}
	default:
		return err
	}
}

func mentions(log string, phrases ...string) bool {
	for _, phrase := range phrases {
		if strings.Contains(log, phrase) {
			return true
		}
	}
	return false
}
