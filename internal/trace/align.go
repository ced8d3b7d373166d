package trace

import (
	"image"
	"math"
	"slices"

	"github.com/darsxona/darsxona/internal/hls"
)

// reach is how far from its expected time, in seconds, a sample's frame is looked for.
const reach = 0.6

var matchGrid = image.Pt(80, 45)

// alignment ties each sample of a piece to its frame of the lesson.
type alignment struct {
	framing
	samples   []frame
	reference reference
	frameRate int
	// start is the lesson's time at the first sample, in seconds.
	start float64
}

// match is the lesson's frame that a sample shows.
type match struct {
	frame frame
	// likeness is 1 for identical pictures.
	likeness float64
	// lag is how much later than expected the frame comes, in seconds.
	lag float64
	// timed says that the picture moves enough for lag to mean something.
	timed bool
}

// settle makes the framing and the start exact. Each improves the other.
func (a *alignment) settle() {
	const looks = 16
	for _, grid := range []image.Point{thumbGrid, markGrid, markGrid} {
		var pairs []pair
		var lags []float64
		matcher := a.matcher()
		for i := 0; i < len(a.samples); i += max(1, len(a.samples)/looks) {
			leak := a.samples[i].table()
			m, ok := matcher.match(i, leak)
			if !ok {
				continue
			}
			pairs = append(pairs, pair{leak, m.frame.table()})
			if m.timed {
				lags = append(lags, m.lag)
			}
		}
		if 4*len(lags) > len(pairs) {
			slices.Sort(lags)
			a.start += lags[len(lags)/2]
		}
		a.framing = a.refine(pairs, grid)
	}
}

// frameOf returns the number of the lesson's frame that a sample should show.
func (a *alignment) frameOf(sample int) int {
	return int(math.Round((a.start + float64(sample)/samplesPerSecond) * float64(a.frameRate)))
}

func (a *alignment) segmentOf(sample int) int {
	return a.frameOf(sample) / (hls.SegmentSeconds * a.frameRate)
}

// matcher matches samples in rising order, under one framing.
type matcher struct {
	*alignment
	// views holds the reference frames near the latest sample, ready to compare.
	views map[int][]float32
}

func (a *alignment) matcher() matcher { return matcher{a, map[int][]float32{}} }

// match fails for a sample from before or after the lesson.
func (m matcher) match(sample int, leak table) (match, bool) {
	expected := m.frameOf(sample) - m.reference.first
	if expected < 0 || expected >= len(m.reference.frames) {
		return match{}, false
	}
	window := int(reach * float64(m.frameRate))
	first, end := max(0, expected-window), min(len(m.reference.frames), expected+window+1)
	for n := range m.views {
		if n < first {
			delete(m.views, n)
		}
	}

	view := normalise(m.view(leak, matchGrid))
	misfits := make([]float64, end-first)
	for i := range misfits {
		misfits[i] = max(0, 1-dot(view, m.referenceView(first+i)))
	}
	least := slices.Min(misfits)
	best := slices.Index(misfits, least)
	const aside = 4 // Frames. In a still picture, those are as good a match.
	worse := func(i int) bool { return i < 0 || i >= len(misfits) || misfits[i] > 1.2*least+1e-4 }
	return match{
		frame:    m.reference.frames[first+best],
		likeness: 1 - least,
		lag:      float64(first+best-expected) / float64(m.frameRate),
		timed:    worse(best-aside) && worse(best+aside),
	}, true
}

func (m matcher) referenceView(n int) []float32 {
	if _, ok := m.views[n]; !ok {
		m.views[n] = normalise(m.reference.frames[n].table().resample(wholeFrame, matchGrid, m.visible(matchGrid)))
	}
	return m.views[n]
}
