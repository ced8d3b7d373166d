package trace

import (
	"image"
	"math"
	"slices"

	"github.com/darsxona/darsxona/internal/mark"
)

var syncGrid = image.Pt(48, 27)

// startByMark finds a piece's start where its pictures cannot: within a slide
// that stays for minutes. There, all that sets a segment apart from its
// neighbours is the mark, which resembles that segment's pattern and no other.
// Which variant the viewer had does not matter, since the likeness is squared.
func startByMark(samples []frame, f framing, seed []byte, segments int) (start int, found bool) {
	if len(samples) < 2*samplesPerSegment {
		return 0, false
	}
	cells := f.visible(syncGrid)
	views := make([][]float32, len(samples))
	for i := range samples {
		views[i] = normalise(f.view(faintDifference(samples[i], neighbours(samples, i)).table(), syncGrid))
	}

	lead := len(samples) - 1
	votes := make([]float64, lead+segments*samplesPerSegment)
	var total float64
	for segment := range segments {
		pattern := normalise(patternFrame(seed, segment).table().resample(wholeFrame, syncGrid, cells))
		for i, view := range views {
			likeness := dot(view, pattern)
			total += likeness * likeness
			// The sample votes for every start that would put it in this segment.
			for within := range samplesPerSegment {
				votes[lead+segment*samplesPerSegment+within-i] += likeness * likeness
			}
		}
	}
	peak, byChance := slices.Max(votes), total/float64(segments)
	return slices.Index(votes, peak) - lead, peak > byChance*chanceCeiling(len(samples)/samplesPerSegment+1)
}

// neighbours returns samples from the three nearest other segments, repeating
// them if the piece has fewer.
func neighbours(samples []frame, i int) [3]frame {
	var near []frame
	for _, segments := range []int{-1, 1, -2, 2, -3, 3} {
		if j := i + segments*samplesPerSegment; j >= 0 && j < len(samples) {
			near = append(near, samples[j])
		}
	}
	return [3]frame{near[0], near[1%len(near)], near[2%len(near)]}
}

// chanceCeiling is a value that the mean of n squared standard normal numbers
// passes less than once in 100,000 times (the Laurent-Massart bound).
func chanceCeiling(n int) float64 {
	x := math.Log(100_000) / float64(n)
	return 1 + 2*math.Sqrt(x) + 2*x
}

// faintDifference is a frame minus the median of three others, on mid-grey and
// without whatever is too strong to be the mark.
func faintDifference(f frame, others [3]frame) frame {
	const grey, strongest = 128, 3
	difference := newFrame(f.size)
	for i, level := range f.pix {
		a, b, c := int(others[0].pix[i]), int(others[1].pix[i]), int(others[2].pix[i])
		d := int(level) - max(min(a, b), min(max(a, b), c))
		if d < -strongest || d > strongest {
			d = 0
		}
		difference.pix[i] = byte(grey + d)
	}
	return difference
}

// patternFrame is a segment's pattern on a ground of 1.
func patternFrame(seed []byte, segment int) frame {
	pattern := newFrame(markGrid)
	for i, level := range mark.Pattern(seed, segment) {
		pattern.pix[i] = byte(1 + level)
	}
	return pattern
}
