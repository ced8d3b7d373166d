package trace

import (
	"image"
	"math"
	"slices"

	"github.com/darsxona/darsxona/internal/mark"
)

var syncGrid = image.Pt(48, 27)

// startByMark finds a piece's start where its pictures cannot: within a slide
// that stays for minutes. There, all that changes from one segment to the next
// is the mark, and the change resembles those segments' patterns and no others.
// Which variants the viewer had does not matter, since the likeness is squared.
func startByMark(samples []frame, f framing, seed []byte, segments int) (start int, found bool) {
	cells := f.visible(syncGrid)
	var changes [][]float32
	for i := samplesPerSegment; i < len(samples); i++ {
		changes = append(changes, normalise(f.view(faintChange(samples[i-samplesPerSegment], samples[i]).table(), syncGrid)))
	}
	if len(changes) == 0 {
		return 0, false
	}

	lead := len(samples)
	votes := make([]float64, lead+(segments+1)*samplesPerSegment)
	var total float64
	for segment := range segments {
		pattern := normalise(patternFrame(seed, segment).table().resample(wholeFrame, syncGrid, cells))
		for i, change := range changes {
			likeness := dot(change, pattern)
			total += likeness * likeness
			// Change i is from sample i to the one a segment later. Either may lie in this segment.
			earliest := lead + segment*samplesPerSegment - (i + samplesPerSegment)
			for at := earliest; at < earliest+2*samplesPerSegment; at++ {
				votes[at] += likeness * likeness
			}
		}
	}
	peak := slices.Max(votes)
	byChance := 2 * total / float64(segments)
	return slices.Index(votes, peak) - lead, peak > byChance*chanceCeiling(len(changes)/samplesPerSegment+1)
}

// chanceCeiling is a value that the mean of n squared standard normal numbers
// passes less than once in 100,000 times (the Laurent-Massart bound).
func chanceCeiling(n int) float64 {
	x := math.Log(100_000) / float64(n)
	return 1 + 2*math.Sqrt(x) + 2*x
}

// faintChange is the difference of two frames on mid-grey, without whatever is
// too strong to be the mark.
func faintChange(before, after frame) frame {
	const grey, strongest = 128, 3
	change := newFrame(after.size)
	for i, level := range after.pix {
		d := int(level) - int(before.pix[i])
		if d < -strongest || d > strongest {
			d = 0
		}
		change.pix[i] = byte(grey + d)
	}
	return change
}

// patternFrame is a segment's pattern on a ground of 1.
func patternFrame(seed []byte, segment int) frame {
	pattern := newFrame(markGrid)
	for i, level := range mark.Pattern(seed, segment) {
		pattern.pix[i] = byte(1 + level)
	}
	return pattern
}
