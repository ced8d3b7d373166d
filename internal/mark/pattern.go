package mark

import "math/rand/v2"

// A pattern has this size, and is stretched over the picture whatever its shape.
const (
	Width  = 160
	Height = 90
)

// A pattern is a grid of random signs, smoothed and cut off at a threshold.
// That leaves rounded blobs, large enough to outlive a coarse re-encode and
// with no straight edge to catch the eye.
const (
	cell    = 5 // Pattern pixels between grid points.
	columns = Width/cell + 1
	rows    = Height/cell + 1

	// threshold, of a peak of cell⁴, leaves a little over a fifth of the picture
	// touched. More would cost clean slides too much of their quality.
	threshold = 560
)

// Pattern returns a segment's pattern, row by row: what variant A adds to the
// picture's luma and variant B takes from it. Every value is -1, 0 or +1.
//
// Stored videos are traced with it, so its result must never change. That is
// why it uses only integers and a generator whose output is specified.
func Pattern(seed []byte, index int) []int8 {
	random := rand.NewChaCha8(derive(seed, forPattern, index, ""))
	var grid [rows][columns]int
	for y := range grid {
		for x := range grid[y] {
			grid[y][x] = int(random.Uint64()&1)*2 - 1
		}
	}

	pattern := make([]int8, Width*Height)
	for y := range Height {
		above, below := &grid[y/cell], &grid[y/cell+1]
		for x := range Width {
			left := between(above[x/cell], below[x/cell], y%cell)
			right := between(above[x/cell+1], below[x/cell+1], y%cell)
			switch level := between(left, right, x%cell); {
			case level > threshold:
				pattern[y*Width+x] = 1
			case level < -threshold:
				pattern[y*Width+x] = -1
			}
		}
	}
	return pattern
}

// between interpolates at the centre of a cell's nth pixel, and scales by cell².
func between(from, to, n int) int {
	weight := cell*n + cell/2
	return from*(cell*cell-weight) + to*weight
}
