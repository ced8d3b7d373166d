package trace

import (
	"image"
	"math"
	"slices"
)

// framing says how a leak shows the lesson. Both boxes are in the leak's frame.
type framing struct {
	// lesson is where the lesson's whole picture lies. After a crop it overhangs.
	lesson box
	// content is the leak without its black bars.
	content box
}

// visible returns the cells of a grid over the lesson that the leak shows.
func (f framing) visible(grid image.Point) image.Rectangle {
	return f.lesson.cellsWithin(f.content, grid)
}

// view returns a leaked frame's values for those cells.
func (f framing) view(leak table, grid image.Point) []float32 {
	return leak.resample(f.lesson, grid, f.visible(grid))
}

// share is how much of the lesson's picture the leak shows.
func (f framing) share() float64 {
	cells := f.visible(markGrid)
	return float64(cells.Dx()*cells.Dy()) / float64(markGrid.X*markGrid.Y)
}

// withoutBars returns the part of the frames that is ever brighter than black.
func withoutBars(frames []frame) box {
	const black = 22 // Video's black is 16.
	size := frames[0].size
	rows, columns := make([]bool, size.Y), make([]bool, size.X)
	for _, f := range everyNth(frames, samplesPerSegment) {
		inRow, inColumn := make([]int, size.Y), make([]int, size.X)
		for i, level := range f.pix {
			if level > black {
				inRow[i/size.X]++
				inColumn[i%size.X]++
			}
		}
		// A caption or a clock in a bar does not make it picture.
		for y, lit := range inRow {
			rows[y] = rows[y] || 3*lit > slices.Max(inRow)
		}
		for x, lit := range inColumn {
			columns[x] = columns[x] || 3*lit > slices.Max(inColumn)
		}
	}
	var lit box
	lit.x, lit.w = litSpan(columns)
	lit.y, lit.h = litSpan(rows)
	if min(lit.w, lit.h) < 0.15 {
		return wholeFrame
	}
	return lit
}

// litSpan returns the stretch from the first lit line to the last, as shares.
func litSpan(lines []bool) (start, length float64) {
	first, end := slices.Index(lines, true), len(lines)
	if first < 0 {
		return 0, 0
	}
	for !lines[end-1] {
		end--
	}
	if end-first < len(lines) { // A line beside a bar is part bar.
		first, end = first+1, end-1
	}
	return float64(first) / float64(len(lines)), float64(end-first) / float64(len(lines))
}

// guessCrops lists the likely framings of a leak that shows only the lesson and
// perhaps black bars. The plainest comes first. They lie close enough together
// for refine to find the true one from the nearest.
func guessCrops(frames []frame, lessonAspect float64) []framing {
	size := frames[0].size
	shape := float64(size.X) / float64(size.Y) / lessonAspect // Above 1, the leak is wider than the lesson.
	content := withoutBars(frames)

	// The whole lesson, fitted to the frame. On black slides, no bars can be seen.
	w, h := min(1, 1/shape), min(1, shape)
	guesses := []framing{{lesson: box{(1 - w) / 2, (1 - h) / 2, w, h}, content: wholeFrame}}

	shape *= content.w / content.h
	guesses = append(guesses, crops(content, min(1, shape), min(1, 1/shape))...)
	if math.Abs(shape-1) > 0.05 { // It may have been stretched.
		guesses = append(guesses, crops(content, 1, 1)...)
	}
	return slices.DeleteFunc(guesses, func(f framing) bool { return f.share() < minShare })
}

// guessBanners repeats framings without their top and bottom, where a channel's
// name or subtitles can outshout a quiet slide.
func guessBanners(framings []framing) []framing {
	const banner = 0.2
	var trimmed []framing
	for _, f := range framings {
		f.content.y, f.content.h = f.content.y+banner*f.content.h, (1-2*banner)*f.content.h
		if f.share() >= minShare {
			trimmed = append(trimmed, f)
		}
	}
	return trimmed
}

// guessWindows lists the framings of a screen recording in which the player has
// a page around it, and at least half the size that it could have.
func guessWindows(size image.Point, lessonAspect float64) []framing {
	const rim = 0.06
	shape := float64(size.X) / float64(size.Y) / lessonAspect
	var framings []framing
	for scale := 1.0; scale > 0.5; scale *= 0.93 {
		w, h := scale*min(1, 1/shape), scale*min(1, shape)
		if min(w, h) < 0.2 { // Too few of the leak's pixels, in too many places.
			break
		}
		for _, left := range shifts(1/w-1, 0.06) {
			for _, top := range shifts(1/h-1, 0.08) {
				// The guess is rough, so its rim may show the page.
				inner := box{(left + rim) * w, (top + rim) * h, (1 - 2*rim) * w, (1 - 2*rim) * h}
				framings = append(framings, framing{box{left * w, top * h, w, h}, inner})
			}
		}
	}
	return framings
}

// minShare is the least of the lesson's picture that is worth reading.
const minShare = 0.2

// crops lists the framings in which content shows a window of the lesson. The
// window has the given shares of its width and height, or down to 70% of them.
func crops(content box, width, height float64) []framing {
	var framings []framing
	for _, zoom := range []float64{1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7} {
		w, h := content.w/(width*zoom), content.h/(height*zoom)
		for _, left := range shifts(1-width*zoom, 0.05) {
			for _, top := range shifts(1-height*zoom, 0.05) {
				framings = append(framings, framing{box{content.x - left*w, content.y - top*h, w, h}, content})
			}
		}
	}
	return framings
}

// shifts spreads positions from 0 to room, about a step apart.
func shifts(room, step float64) []float64 {
	steps := int(math.Round(room / step))
	if steps == 0 {
		return []float64{room / 2}
	}
	positions := make([]float64, steps+1)
	for i := range positions {
		positions[i] = room * float64(i) / float64(steps)
	}
	return positions
}

func everyNth[T any](all []T, n int) []T {
	var some []T
	for i := 0; i < len(all); i += n {
		some = append(some, all[i])
	}
	return some
}
