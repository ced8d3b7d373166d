package transcode

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
)

func TestEncodeMakesEveryRenditionAndReportsProgress(t *testing.T) {
	source := generate(t, "a.mp4", "-f lavfi -i color=s=854x480:r=30:d=2.5 "+h264)
	job := newJob(t, mark.NewSeed())
	var progress []float64
	job.Progress = func(done float64) { progress = append(progress, done) }

	layout, err := Encode(t.Context(), source, job)

	require.NoError(t, err)
	require.Equal(t, []float64{2, 0.5}, layout.Segments)
	video := hls.Video{Dir: job.Dir, Key: job.Key, Layout: layout}
	for i, name := range []string{"360p", "480p"} {
		require.Equal(t, name, layout.Renditions[i].Name)
		require.Positive(t, layout.Renditions[i].Bandwidth)
		_, err := video.Segment(name, hls.B, 1)
		require.NoError(t, err)
	}
	require.True(t, slices.IsSorted(progress))
	require.Greater(t, len(progress), 1)
	require.InDelta(t, 1, progress[len(progress)-1], 0)
}

func TestInterruptedEncodeLeavesNothingAndRunsAgain(t *testing.T) {
	source := generate(t, "a.mp4", picture+h264)
	job := newJob(t, nil)
	ctx, interrupt := context.WithCancel(t.Context())
	job.Progress = func(float64) { interrupt() }

	_, err := Encode(ctx, source, job)
	require.ErrorIs(t, err, context.Canceled)
	requireNothingLeft(t, job)

	job.Timeout = time.Nanosecond
	_, err = Encode(t.Context(), source, job)
	requireRefusal(t, TimedOut, err)
	requireNothingLeft(t, job)

	job.Timeout = 0
	_, err = Encode(t.Context(), source, job)
	require.NoError(t, err)
}

const flatGrey = "-f lavfi -i color=gray:s=640x360:r=25:d=6 -f lavfi -i sine=d=6 "

// strength is how much of a segment's pattern a 640x360 frame shows: 1 in a
// perfect variant A, -1 in a perfect B.
func strength(frame, seed []byte, index int) float64 {
	var mean, along, energy float64
	for _, level := range frame {
		mean += float64(level) / float64(len(frame))
	}
	pattern := mark.Pattern(seed, index)
	for at, level := range frame {
		p := float64(pattern[at/640/4*mark.Width+at%640/4])
		along += p * (float64(level) - mean)
		energy += p * p
	}
	return along / energy
}

func TestVariantsJoinSeamlesslyAndCarryTheirPatternFromFirstFrameToLast(t *testing.T) {
	seed := mark.NewSeed()
	video := encode(t, generate(t, "a.mp4", flatGrey+h264), seed)

	frames := luma(t, video, func(index int) hls.Variant { return []hls.Variant{hls.A, hls.B, hls.A}[index] })

	require.Len(t, frames, 150)
	for index, sign := range []float64{1, -1, 1} {
		require.Greater(t, sign*strength(frames[index*50], seed, index), 0.4)
		require.Greater(t, sign*strength(frames[index*50+49], seed, index), 0.4)
	}
}

func TestReencodeSwitchesTheMarkOnAndOff(t *testing.T) {
	reencode := func(from hls.Video, seed []byte) hls.Video {
		job := newJob(t, seed)
		layout, err := Reencode(t.Context(), from, job)
		require.NoError(t, err)
		require.Equal(t, from.Layout.Segments, layout.Segments)
		require.Equal(t, from.Layout.Top().Codecs, layout.Top().Codecs)
		return hls.Video{Dir: job.Dir, Key: job.Key, Layout: layout}
	}
	seed := mark.NewSeed()
	original := encode(t, generate(t, "a.mp4", flatGrey+h264), nil)

	marked := reencode(original, seed)
	require.True(t, marked.Layout.Marked)
	require.Less(t, strength(luma(t, marked, hls.Always(hls.B))[75], seed, 1), -0.4)

	plain := reencode(marked, nil)
	require.False(t, plain.Layout.Marked)
	frames := luma(t, plain, hls.Always(hls.A))
	require.Len(t, frames, 150)
	require.InDelta(t, 0, strength(frames[75], seed, 1), 0.15)

	before, err := Probe(t.Context(), download(t, original, hls.Always(hls.A)))
	require.NoError(t, err)
	after, err := Probe(t.Context(), download(t, plain, hls.Always(hls.A)))
	require.NoError(t, err)
	require.InDelta(t, before.pictureEnd, after.pictureEnd, 0.002, "the picture keeps its place against the sound")

	_, err = Reencode(t.Context(), plain, Job{Dir: plain.Dir, Key: plain.Key})
	require.ErrorContains(t, err, "its own directory")
}
