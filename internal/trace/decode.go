package trace

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/transcode"
)

// The leak is looked at this often.
const (
	samplesPerSecond  = 5
	samplesPerSegment = samplesPerSecond * hls.SegmentSeconds
)

// The grids on which pictures are compared. All cover the lesson's whole frame.
var (
	coarseGrid = image.Pt(16, 9)
	middleGrid = image.Pt(32, 18)
	thumbGrid  = image.Pt(64, 36)
	markGrid   = image.Pt(mark.Width, mark.Height)
)

// decode gives each frame of an input to a function, as luma of a given size.
// The filters, which may be empty, come before the scaling and end in a comma.
func decode(ctx context.Context, input ffmpeg.Command, filters string, size image.Point, each func(frame) error) error {
	input.Args = slices.Concat(input.Args, []string{
		"-vf", fmt.Sprintf("%sscale=%d:%d:flags=area+accurate_rnd,format=yuv420p,extractplanes=y", filters, size.X, size.Y),
		"-vsync", "passthrough", "-f", "rawvideo", "pipe:1",
	})
	_, err := input.Read(ctx, func(raw io.Reader) error {
		for {
			next := newFrame(size)
			if _, err := io.ReadFull(raw, next.pix); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			if err := each(next); err != nil {
				return err
			}
		}
	})
	return err
}

// decodeLeak samples the leak, keeping its shape.
func decodeLeak(ctx context.Context, path string, info transcode.Info, each func(frame) error) error {
	const pixels = 448 * 252 // Enough for a lesson that fills a quarter of the frame.
	scale := min(1, math.Sqrt(pixels/float64(info.Width*info.Height)))
	size := image.Pt(int(math.Round(float64(info.Width)*scale/2))*2, int(math.Round(float64(info.Height)*scale/2))*2)
	input := ffmpeg.Command{Args: append(ffmpeg.Untrusted(path), "-map", fmt.Sprintf("0:%d", info.VideoStream()))}
	return decode(ctx, input, fmt.Sprintf("setpts=PTS-STARTPTS,fps=%d:round=up,", samplesPerSecond), size, each)
}

// lessonInput feeds ffmpeg some segments of the smallest rendition. It is the
// quickest to decode, and carries the same mark as the others.
func lessonInput(video hls.Video, variant hls.Variant, first, end int, options ...string) ffmpeg.Command {
	return ffmpeg.Command{
		Args:  append(options, "-f", "mpegts", "-i", "pipe:0"),
		Stdin: video.Stream(video.Layout.Renditions[0].Name, first, end, hls.Always(variant)),
	}
}

// index holds the first frame of each of a lesson's segments, tiny: 5.5 MB an hour.
type index struct {
	aspect                 float64
	coarse, middle, thumbs []frame
}

func buildIndex(ctx context.Context, video hls.Video) (index, error) {
	top, segments := video.Layout.Top(), len(video.Layout.Segments)
	lesson := index{aspect: float64(top.Width) / float64(top.Height)}
	err := decode(ctx, lessonInput(video, hls.A, 0, segments, "-skip_frame", "nokey"), "", thumbGrid, func(thumb frame) error {
		lesson.coarse = append(lesson.coarse, thumb.shrink(coarseGrid))
		lesson.middle = append(lesson.middle, thumb.shrink(middleGrid))
		lesson.thumbs = append(lesson.thumbs, thumb)
		return nil
	})
	if err == nil && len(lesson.thumbs) != segments {
		err = fmt.Errorf("found %d keyframes in %d segments", len(lesson.thumbs), segments)
	}
	return lesson, err
}

// reference is a stretch of the lesson without its mark, on markGrid.
type reference struct {
	// first is the number in the lesson of frames[0].
	first  int
	frames []frame
}

// decodeReference averages the two variants, in which the mark is opposite.
func decodeReference(ctx context.Context, video hls.Video, first, end int) (reference, error) {
	clean := reference{first: first * hls.SegmentSeconds * video.Layout.FrameRate}
	err := decode(ctx, lessonInput(video, hls.A, first, end), "", markGrid, func(a frame) error {
		clean.frames = append(clean.frames, a)
		return nil
	})
	if err != nil {
		return clean, err
	}
	unpaired := clean.frames
	err = decode(ctx, lessonInput(video, hls.B, first, end), "", markGrid, func(b frame) error {
		if len(unpaired) == 0 {
			return errors.New("the variants differ in length")
		}
		for i, a := range unpaired[0].pix {
			// Halves go up and down by turns, or the rounding would draw the pattern's outline.
			unpaired[0].pix[i] = byte((int(a) + int(b.pix[i]) + (i+i/mark.Width)%2) / 2)
		}
		unpaired = unpaired[1:]
		return nil
	})
	return clean, err
}
