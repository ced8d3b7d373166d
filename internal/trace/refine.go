package trace

import (
	"image"
	"math"
)

// pair is one moment, as the leak and the lesson show it.
type pair struct{ leak, lesson table }

// refine moves and stretches the framing until the pairs coincide on a grid. It
// is the Lucas-Kanade method, and reaches about one cell.
func (f framing) refine(pairs []pair, grid image.Point) framing {
	const maxSteps, settled = 10, 0.01 // In cells.
	for range maxSteps {
		var system equations
		cells := f.visible(grid)
		for _, p := range pairs {
			system.add(normalise(f.view(p.leak, grid)), normalise(p.lesson.resample(wholeFrame, grid, cells)), cells, grid)
		}
		d := system.solve()
		next := f
		next.lesson.x, next.lesson.w = corrected(f.lesson.x, f.lesson.w, d[0], d[1])
		next.lesson.y, next.lesson.h = corrected(f.lesson.y, f.lesson.h, d[2], d[3])
		moved := max(math.Abs(d[0])+math.Abs(d[1])/2, math.Abs(d[2])+math.Abs(d[3])/2)
		if !(moved < 0.25) || next.share() < minShare { // The negation also catches NaN.
			break
		}
		f = next
		if moved*float64(grid.X) < settled {
			break
		}
	}
	return f
}

// corrected takes one axis of a framing in which the point p of the lesson turned
// out to show p + shift + stretch·(p - ½), and returns the axis without that error.
func corrected(start, length, shift, stretch float64) (newStart, newLength float64) {
	length /= 1 + stretch
	return start + length*(stretch/2-shift), length
}

// equations are the normal equations for shift and stretch across, then down,
// with the right-hand side as a fifth column.
type equations [4][5]float64

func (e *equations) add(leak, lesson []float32, cells image.Rectangle, grid image.Point) {
	width := cells.Dx()
	typical := max(2-2*dot(leak, lesson), 1e-6) / float64(len(leak)) // The mean squared difference.
	slope := func(at, step, cellsAcross int) float64 {
		return float64(leak[at+step]-leak[at-step]+lesson[at+step]-lesson[at-step]) / 4 * float64(cellsAcross)
	}
	for y := 1; y < cells.Dy()-1; y++ {
		down := (float64(cells.Min.Y+y)+0.5)/float64(grid.Y) - 0.5
		for x := 1; x < width-1; x++ {
			across := (float64(cells.Min.X+x)+0.5)/float64(grid.X) - 0.5
			at := y*width + x
			dx, dy, difference := slope(at, 1, grid.X), slope(at, width, grid.Y), float64(leak[at]-lesson[at])
			// A pair that does not match, or a banner over one that does, counts for little.
			weight := 1 / (4*typical + difference*difference)
			terms := [5]float64{dx, dx * across, dy, dy * down, difference}
			for i := range e {
				for j, term := range terms {
					e[i][j] += weight * terms[i] * term
				}
			}
		}
	}
}

// solve is Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
func (e *equations) solve() (solution [4]float64) {
	damping := 1e-4*(e[0][0]+e[2][2]) + 1e-9 // Holds still an axis along which the picture has no detail.
	for i := range e {
		e[i][i] += damping
	}
	for i := range e {
		for row := range e {
			if row == i {
				continue
			}
			factor := e[row][i] / e[i][i]
			for column := range e[row] {
				e[row][column] -= factor * e[i][column]
			}
		}
	}
	for i := range solution {
		solution[i] = e[i][4] / e[i][i]
	}
	return solution
}
