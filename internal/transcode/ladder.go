package transcode

import (
	"fmt"
	"math"
	"slices"

	"github.com/darsxona/darsxona/internal/hls"
)

// rungs are the boxes that renditions fit in, either way up, largest first.
var rungs = []struct{ long, short int }{{1920, 1080}, {1280, 720}, {640, 360}}

// A rendition is worth its storage only if it is this much smaller than the one above.
const worthwhileStep = 0.8

// ladder chooses the renditions for a picture, smallest first. None is larger
// than the picture, and all have the even sides that H.264 needs.
func ladder(width, height int) []hls.Rendition {
	var renditions []hls.Rendition
	above := math.Inf(1)
	for _, box := range rungs {
		scale := min(1, float64(box.long)/float64(max(width, height)), float64(box.short)/float64(min(width, height)))
		if scale > above*worthwhileStep {
			continue
		}
		w, h := evenSide(width, scale), evenSide(height, scale)
		if len(renditions) > 0 && min(w, h) < minSide {
			break
		}
		renditions = append(renditions, hls.Rendition{Name: fmt.Sprintf("%dp", min(w, h)), Width: w, Height: h})
		above = scale
	}
	slices.Reverse(renditions)
	return renditions
}

func evenSide(side int, scale float64) int {
	return max(2, int(math.Round(float64(side)*scale))&^1)
}

// constantRate picks the frame rate that shows a source without judder.
func constantRate(source float64) int {
	switch {
	case math.Abs(source-24) < 0.3, math.Abs(source-48) < 0.6:
		return 24
	case source < 27, math.Abs(source-50) < 2:
		return 25
	default:
		return 30
	}
}

// peakKilobits caps a rendition's bit rate: about 1,000 at 360p, 2,800 at 720p
// and 5,100 at 1080p. Slides stay far below it.
func peakKilobits(r hls.Rendition) int {
	return max(200, int(2800*math.Pow(float64(r.Width*r.Height)/(1280*720), 0.75)))
}
