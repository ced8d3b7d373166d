package trace

import (
	"cmp"
	"image"
	"slices"
)

// location is where a piece of the leak lies in the lesson.
type location struct {
	framing
	// start is the lesson's time at the piece's first sample, counted in samples.
	// It is negative when the leak opens with something else.
	start int
	// likeness is 1 for identical pictures.
	likeness float64
}

// probe is one of the few samples with which a piece is looked for.
type probe struct {
	sample int
	table  table
}

// locate finds a piece by its pictures, trying the rarer framings only while it
// is not convinced. If the piece was mirrored, it turns the samples back.
func (lesson index) locate(samples []frame) (best location) {
	const convincing = 0.9
	probes, cropped := chooseProbes(samples), guessCrops(samples, lesson.aspect)
	for _, guesses := range [][]framing{cropped, guessBanners(cropped), guessWindows(samples[0].size, lesson.aspect)} {
		if at := lesson.best(probes, guesses); at.likeness > best.likeness {
			best = at
		}
		if best.likeness > convincing {
			return best
		}
	}
	mirror(samples)
	if mirrored := lesson.best(chooseProbes(samples), guessCrops(samples, lesson.aspect)); mirrored.likeness > best.likeness {
		return mirrored
	}
	mirror(samples)
	return best
}

func mirror(frames []frame) {
	for _, f := range frames {
		for row := range slices.Chunk(f.pix, f.size.X) {
			slices.Reverse(row)
		}
	}
}

// best tries every guess at every time on a coarse grid, then refines ever fewer
// of them on ever finer grids. Even a wrong slide teaches the framing, by the
// template that it shares with the right one.
func (lesson index) best(probes [][]probe, guesses []framing) location {
	if len(guesses) == 0 {
		return location{}
	}
	found := make([]location, len(guesses))
	for i, guess := range guesses {
		found[i] = search(probes, guess, lesson.coarse)
	}
	byLikeness := func(a, b location) int { return cmp.Compare(b.likeness, a.likeness) }
	for _, round := range []struct {
		keep      int
		keyframes []frame
		grids     []image.Point
	}{
		{30, lesson.middle, []image.Point{coarseGrid, middleGrid}},
		{5, lesson.thumbs, []image.Point{middleGrid, thumbGrid}},
		{2, lesson.thumbs, []image.Point{thumbGrid}},
	} {
		slices.SortStableFunc(found[1:], byLikeness) // The first guess, the plainest, always stays.
		found = found[:min(len(found), round.keep)]
		for i, at := range found {
			pairs := lesson.pairs(probes, at.start)
			for _, grid := range round.grids {
				at.framing = at.refine(pairs, grid)
			}
			found[i] = search(probes, at.framing, round.keyframes)
		}
	}
	return slices.MinFunc(found, byLikeness)
}

// The index holds only the segments' first frames, and any sample may be the one
// that shows such a frame. So probes come in phases, this many samples apart.
const phaseStep = 2

// chooseProbes returns, for each phase, samples a whole number of segments apart.
func chooseProbes(samples []frame) [][]probe {
	const perPhase = 8
	segments := len(samples) / samplesPerSegment
	count := min(perPhase, segments)
	phases := make([][]probe, samplesPerSegment/phaseStep)
	for phase := range phases {
		for i := range count {
			sample := (segments-1)*i/max(1, count-1)*samplesPerSegment + phase*phaseStep
			phases[phase] = append(phases[phase], probe{sample, samples[sample].table()})
		}
	}
	return phases
}

// search finds the time at which the probes, in one framing, are most like the keyframes.
func search(probes [][]probe, f framing, keyframes []frame) location {
	grid := keyframes[0].size
	cells := f.visible(grid)
	best := location{framing: f}
	if cells.Empty() {
		return best
	}
	all := slices.Concat(probes...)
	views := make([][]float32, len(all))
	for i, p := range all {
		views[i] = normalise(f.view(p.table, grid))
	}

	// Each probe and keyframe vote for the start that would bring them together.
	lead := all[len(all)-1].sample
	votes := make([]float64, lead+len(keyframes)*samplesPerSegment)
	var values []float32
	for segment, keyframe := range keyframes {
		values = normalise(keyframe.values(cells, values))
		for i, p := range all {
			votes[lead+segment*samplesPerSegment-p.sample] += max(0, dot(views[i], values))
		}
	}
	for i, sum := range votes {
		if likeness := sum / float64(len(probes[0])); likeness > best.likeness {
			best.start, best.likeness = i-lead, likeness
		}
	}
	return best
}

// pairs joins the probes that fall on a keyframe to it.
func (lesson index) pairs(probes [][]probe, start int) []pair {
	var pairs []pair
	for _, p := range slices.Concat(probes...) {
		at := start + p.sample
		if segment := at / samplesPerSegment; at >= 0 && at%samplesPerSegment == 0 && segment < len(lesson.thumbs) {
			pairs = append(pairs, pair{p.table, lesson.thumbs[segment].table()})
		}
	}
	return pairs
}
