// Package transcode turns an uploaded file into an encrypted multi-bitrate
// video, with or without the A/B mark. It treats every input as hostile, and
// says with a Refusal why one cannot be used.
package transcode

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
)

// Job says what video to make, and where.
type Job struct {
	// Dir appears only when the video is whole. A video already there is replaced.
	Dir string
	// Key encrypts the segments; see hls.NewKey.
	Key []byte
	// Seed, if set, has the video marked; see mark.NewSeed.
	Seed []byte
	// Progress, if set, hears the share done, rising from 0 to 1, about twice a
	// second. Calls never overlap, and the encode waits for each.
	Progress func(done float64)
	// Timeout defaults to an hour plus 30 times the video's length.
	Timeout time.Duration
}

// The share of the work that is ffmpeg's. Encrypting is the rest.
const encodingShare = 0.98

// Encode makes a video from a file. After any failure, or a crash, the job's
// directory is as it was and the job can run again.
func Encode(ctx context.Context, source string, job Job) (hls.Layout, error) {
	info, err := Probe(ctx, source)
	if err != nil {
		return hls.Layout{}, err
	}
	rate := constantRate(info.FrameRate)
	frames := int(math.Round(info.Duration * float64(rate)))
	layout := hls.NewLayout(frames, rate, ladder(info.Width, info.Height), len(job.Seed) > 0)
	return job.run(ctx, layout, func(string) (input, error) { return uploadInput(source, info, layout), nil })
}

// run encodes into a draft. Its input may keep files in the scratch directory.
func (job Job) run(ctx context.Context, layout hls.Layout, open func(scratch string) (input, error)) (_ hls.Layout, err error) {
	defer func() { err = blameMachine(err) }()
	if layout.Marked && len(job.Seed) != mark.SeedSize {
		return hls.Layout{}, fmt.Errorf("a mark seed has %d bytes, not %d", mark.SeedSize, len(job.Seed))
	}
	timeout := cmp.Or(job.Timeout, time.Hour+30*time.Duration(layout.Duration)*time.Second)
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, &Refusal{Reason: TimedOut})
	defer cancel()

	draft, err := hls.NewDraft(job.Dir, job.Key)
	if err != nil {
		return hls.Layout{}, err
	}
	defer draft.Discard()
	in, err := open(draft.Scratch())
	if err != nil {
		return hls.Layout{}, err
	}
	if err := job.encode(ctx, in, layout, draft.Scratch()); err != nil {
		return hls.Layout{}, err
	}
	layout, err = draft.Commit(layout, func(rendition string, variant hls.Variant, index int) ([]byte, error) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return takeFile(plainPath(draft.Scratch(), rendition, variant, index))
	})
	if err == nil {
		job.report(1)
	}
	return layout, err
}

// encode has ffmpeg write the plain segments.
func (job Job) encode(ctx context.Context, in input, layout hls.Layout, scratch string) error {
	command := ffmpeg.Command{Args: arguments(in, layout), Dir: scratch}
	if layout.Marked {
		command.Stdin = &patternFrames{seed: job.Seed, count: len(layout.Segments)}
	}
	log, err := command.Read(ctx, func(progress io.Reader) error { return job.follow(progress, layout.Duration) })
	if err := checkRoom(scratch); err != nil {
		return err
	}
	switch {
	case mentions(log, "No space left on device", "Disk quota exceeded"):
		return &Refusal{Reason: DiskFull, Cause: errors.New(log)}
	case gaveUp(err) && !mentions(log, "No such filter", "Unknown encoder", "Cannot allocate memory"):
		return &Refusal{Reason: Damaged, Cause: err}
	case err != nil:
		return err
	}
	last := len(layout.Segments) - 1
	if _, err := os.Stat(plainPath(scratch, layout.Top().Name, hls.A, last)); err != nil {
		return &Refusal{Reason: Damaged, Cause: errors.New("the picture ends early: " + log)}
	}
	return nil
}

// checkRoom is needed because on a full disk ffmpeg writes torn segments, says
// nothing and exits with 0.
func checkRoom(scratch string) error {
	path := filepath.Join(scratch, "room")
	return errors.Join(os.WriteFile(path, make([]byte, 1<<20), 0o600), os.RemoveAll(path))
}

func (job Job) follow(progress io.Reader, seconds float64) error {
	var done float64
	lines := bufio.NewScanner(progress)
	for lines.Scan() {
		if micros, ok := strings.CutPrefix(lines.Text(), "out_time_us="); ok {
			done = max(done, min(1, number(micros)/1e6/seconds))
			job.report(done * encodingShare)
		}
	}
	return lines.Err()
}

func (job Job) report(done float64) {
	if job.Progress != nil {
		job.Progress(done)
	}
}

func plainPath(scratch, rendition string, variant hls.Variant, index int) string {
	return filepath.Join(scratch, fmt.Sprintf("%s-%d.ts", outputName(rendition, variant), index))
}

// takeFile reads a file and removes it, so that a video never needs its space twice.
func takeFile(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return data, os.Remove(path)
}
