package trace

import (
	"image"
	"math"
)

// frame is a picture's luma, row by row.
type frame struct {
	size image.Point
	pix  []byte
}

func newFrame(size image.Point) frame { return frame{size, make([]byte, size.X*size.Y)} }

// box is a rectangle measured in shares of a frame's width and height. It may
// reach outside the frame.
type box struct{ x, y, w, h float64 }

var wholeFrame = box{0, 0, 1, 1}

// cellsWithin lays a grid over the box and returns the cells that lie wholly in area.
func (b box) cellsWithin(area box, grid image.Point) image.Rectangle {
	const slack = 0.02 // Of a cell, so that rounding does not cost a row.
	span := func(start, length, areaStart, areaLength float64, cells int) (first, end int) {
		cell := length / float64(cells)
		return int(math.Ceil((areaStart-start)/cell - slack)), int(math.Floor((areaStart+areaLength-start)/cell + slack))
	}
	var cells image.Rectangle
	cells.Min.X, cells.Max.X = span(b.x, b.w, area.x, area.w, grid.X)
	cells.Min.Y, cells.Max.Y = span(b.y, b.h, area.y, area.h, grid.Y)
	return cells.Intersect(image.Rectangle{Max: grid})
}

// values returns some of the frame's pixels, row by row, reusing the buffer.
func (f frame) values(cells image.Rectangle, buffer []float32) []float32 {
	buffer = buffer[:0]
	for y := cells.Min.Y; y < cells.Max.Y; y++ {
		for _, level := range f.pix[y*f.size.X:][cells.Min.X:cells.Max.X] {
			buffer = append(buffer, float32(level))
		}
	}
	return buffer
}

// shrink scales the frame down to a grid.
func (f frame) shrink(grid image.Point) frame {
	small := newFrame(grid)
	for i, mean := range f.table().resample(wholeFrame, grid, image.Rectangle{Max: grid}) {
		small.pix[i] = byte(mean + 0.5)
	}
	return small
}

// table is a frame's summed-area table. It gives the mean of any rectangle,
// down to fractions of a pixel, in constant time.
type table struct {
	size image.Point
	sums []int32
}

func (f frame) table() table {
	stride := f.size.X + 1
	sums := make([]int32, stride*(f.size.Y+1))
	for y := range f.size.Y {
		above, row := sums[y*stride+1:], sums[(y+1)*stride+1:]
		var left int32
		for x, level := range f.pix[y*f.size.X:][:f.size.X] {
			left += int32(level)
			row[x] = above[x] + left
		}
	}
	return table{f.size, sums}
}

// edge is a grid line's place in a frame: at, which is a fraction past a whole pixel.
type edge struct {
	at, fraction float64
	pixel        int
}

func gridEdges(start, length float64, cells, first, end, pixels int) []edge {
	edges := make([]edge, 0, end-first+1)
	for line := first; line <= end; line++ {
		at := min(max((start+length*float64(line)/float64(cells))*float64(pixels), 0), float64(pixels))
		pixel := min(int(at), pixels-1)
		edges = append(edges, edge{at, at - float64(pixel), pixel})
	}
	return edges
}

// resample lays a grid over a box of the frame and returns the means of some of
// its cells, row by row.
func (t table) resample(b box, grid image.Point, cells image.Rectangle) []float32 {
	columns := gridEdges(b.x, b.w, grid.X, cells.Min.X, cells.Max.X, t.size.X)
	rows := gridEdges(b.y, b.h, grid.Y, cells.Min.Y, cells.Max.Y, t.size.Y)
	means := make([]float32, 0, cells.Dx()*cells.Dy())
	upper, lower := make([]float64, len(columns)), make([]float64, len(columns))
	for j, row := range rows {
		upper, lower = lower, upper
		above, below := t.sums[row.pixel*(t.size.X+1):], t.sums[(row.pixel+1)*(t.size.X+1):]
		for i, c := range columns {
			top := float64(above[c.pixel]) + c.fraction*float64(above[c.pixel+1]-above[c.pixel])
			bottom := float64(below[c.pixel]) + c.fraction*float64(below[c.pixel+1]-below[c.pixel])
			lower[i] = top + row.fraction*(bottom-top)
		}
		for i := 1; j > 0 && i < len(columns); i++ {
			area := (columns[i].at - columns[i-1].at) * (row.at - rows[j-1].at)
			means = append(means, float32((lower[i]-lower[i-1]-upper[i]+upper[i-1])/area))
		}
	}
	return means
}

// normalise gives values a mean of 0 and a length of 1, in place, so that the
// dot product of two pictures says how alike they are, whatever their brightness
// and contrast. A blank picture stays like nothing.
func normalise(values []float32) []float32 {
	var sum, squares float64
	for _, v := range values {
		sum += float64(v)
		squares += float64(v) * float64(v)
	}
	const blank = 0.05 // A variance, in squared levels.
	n := float64(len(values))
	mean, scale := float32(sum/n), float32(1/math.Sqrt(squares-sum*sum/n+blank*n))
	for i, v := range values {
		values[i] = (v - mean) * scale
	}
	return values
}

func dot(a, b []float32) float64 {
	var s0, s1, s2, s3 float32 // Four sums keep the processor's adders busy.
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return float64(s0 + s1 + s2 + s3)
}
