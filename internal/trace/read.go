package trace

import (
	"image"
	"math"
)

// minLikeness tells the lesson, even under a banner, from other footage.
const minLikeness = 0.7

// reading is what one segment of the leak shows of its pattern.
type reading struct {
	// strength is 1 for a perfect variant A, -1 for a perfect B and 0 for no mark.
	strength float64
	// noise is the standard deviation of strength.
	noise   float64
	samples int
}

// merge adds an independent reading of the same segment.
func (r reading) merge(other reading) reading {
	if r.samples == 0 {
		return other
	}
	a, b := 1/(r.noise*r.noise), 1/(other.noise*other.noise)
	return reading{(a*r.strength + b*other.strength) / (a + b), 1 / math.Sqrt(a+b), r.samples + other.samples}
}

// read measures every segment of an aligned piece, by segment index.
func (a *alignment) read(seed []byte) map[int]reading {
	cells := a.visible(markGrid)
	residues := map[int]*residue{}
	matcher := a.matcher()
	var lesson []float32
	for i, sample := range a.samples {
		leak := sample.table()
		m, ok := matcher.match(i, leak)
		if !ok || m.likeness < minLikeness {
			continue
		}
		segment := a.segmentOf(i)
		if residues[segment] == nil {
			residues[segment] = newResidue(cells)
		}
		lesson = m.frame.values(cells, lesson)
		residues[segment].add(a.view(leak, markGrid), lesson)
	}

	// Patterns that the video does not carry show what chance alone would read.
	decoys := make([][]float32, 32)
	for i := range decoys {
		decoys[i] = patternValues(seed, -1-i, cells)
	}
	readings := map[int]reading{}
	for segment, r := range residues {
		var squares float64
		for _, decoy := range decoys {
			chance := r.strengthOf(decoy)
			squares += chance * chance
		}
		const leastNoise = 0.005 // An exact copy of an unmarked picture leaves nothing to divide by.
		noise := max(leastNoise, math.Sqrt(squares/float64(len(decoys))))
		readings[segment] = reading{r.strengthOf(patternValues(seed, segment, cells)), noise, r.samples}
	}
	return readings
}

func patternValues(seed []byte, segment int, cells image.Rectangle) []float32 {
	values := patternFrame(seed, segment).values(cells, nil)
	for i := range values {
		values[i]--
	}
	return values
}

// residue gathers, over one segment, what the leak has that the clean lesson has
// not. Each pixel is weighted by how quiet its surroundings are, which leaves out
// the edges of text, fast motion, logos and the viewer's name.
type residue struct {
	width         int
	sums, weights []float32
	samples       int
}

func newResidue(cells image.Rectangle) *residue {
	n := cells.Dx() * cells.Dy()
	return &residue{width: cells.Dx(), sums: make([]float32, n), weights: make([]float32, n)}
}

func (r *residue) add(leak, lesson []float32) {
	rest, weights := make([]float32, len(leak)), make([]float32, len(leak))
	for i := range weights {
		weights[i] = 1
	}
	for range 2 { // The second fit is no longer pulled by what the first showed to be foreign.
		subtractToned(rest, leak, lesson, weights)
		weighByQuiet(weights, rest, r.width)
	}
	for i, weight := range weights {
		r.sums[i] += weight * rest[i]
		r.weights[i] += weight
	}
	r.samples++
}

// strengthOf returns the multiple of a pattern that best explains the residue.
func (r *residue) strengthOf(pattern []float32) float64 {
	energy := float32(1e-6)
	for i, level := range pattern {
		energy += r.weights[i] * level * level
	}
	return dot(r.sums, pattern) / float64(energy)
}

// subtractToned sets rest to the leak minus the lesson, allowing for a change of
// brightness, contrast or gamma: it fits a line to each band of the lesson's levels.
func subtractToned(rest, leak, lesson, weights []float32) {
	const bandWidth = 32
	type fit struct{ w, x, y, xx, xy, slope, offset float64 }
	var bands [256 / bandWidth]fit
	for i, level := range lesson {
		b, w, x, y := &bands[int(level)/bandWidth], float64(weights[i]), float64(level), float64(leak[i]-level)
		b.w, b.x, b.y, b.xx, b.xy = b.w+w, b.x+w*x, b.y+w*y, b.xx+w*x*x, b.xy+w*x*y
	}
	for i := range bands {
		if b := &bands[i]; b.w > 0 {
			const flat = 4 // A variance. A band of nearly one level has no slope to fit.
			b.slope = (b.xy - b.x*b.y/b.w) / (b.xx - b.x*b.x/b.w + flat*b.w)
			b.offset = (b.y - b.slope*b.x) / b.w
		}
	}
	for i, level := range lesson {
		b := &bands[int(level)/bandWidth]
		rest[i] = leak[i] - level - float32(b.offset+b.slope*float64(level))
	}
}

// weighByQuiet weights each pixel by the inverse of the energy in its 3×3 surroundings.
func weighByQuiet(weights, rest []float32, width int) {
	const markEnergy = 1 // The mark itself must not count as noise.
	clear(weights)       // The rim has no surroundings, and may touch a black bar.
	for row := width; row+width < len(rest); row += width {
		column := func(x int) float32 {
			above, here, below := rest[row+x-width], rest[row+x], rest[row+x+width]
			return above*above + here*here + below*below
		}
		left, middle := column(0), column(1)
		for x := 1; x < width-1; x++ {
			right := column(x + 1)
			weights[row+x] = 1 / (markEnergy + (left+middle+right)/9)
			left, middle = middle, right
		}
	}
}
