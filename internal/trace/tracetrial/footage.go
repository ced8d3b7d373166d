package tracetrial

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	xdraw "golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/darsxona/darsxona/internal/ffmpeg"
)

// Footage is a kind of generated lesson.
type Footage string

// The two kinds.
const (
	// Slides are still, flat pages of text on one template, light and dark.
	Slides Footage = "slides"
	// Moving is a camera that never rests, over a detailed scene with a moving subject and grain.
	Moving Footage = "moving"
)

const (
	width, height   = 1280, 720
	secondsPerSlide = 20
)

// Script says what lesson to generate.
type Script struct {
	Footage Footage
	// Take chooses the content. All takes have the same style.
	Take    uint64
	Seconds int
	// Height is at most 720.
	Height int
}

// Standard returns the lesson of the published table: 720p, and long enough for
// two minutes to be cut out at different points.
func Standard(footage Footage, take uint64) Script {
	return Script{Footage: footage, Take: take, Seconds: 140, Height: height}
}

// Render writes the lesson, with sound, to an MP4 file.
func (s Script) Render(ctx context.Context, path string) error {
	random := rand.New(rand.NewPCG(s.Take, 0))
	resize := fmt.Sprintf("scale=-2:%d", s.Height)
	var stills []byte
	var size image.Point
	var graph string
	switch s.Footage {
	case Slides:
		for page := range s.Seconds/secondsPerSlide + 1 {
			slide, err := drawSlide(random, page)
			if err != nil {
				return err
			}
			stills, size = append(stills, slide.Pix...), slide.Rect.Size()
		}
		graph = resize + ",format=yuv420p,fps=25"
	case Moving:
		scene := drawScene(random)
		stills, size = scene.Pix, scene.Rect.Size()
		graph = "format=yuv420p,loop=-1:1,settb=1/25,setpts=N,fps=25,split[a][b];" +
			"[a]crop=1280:720:'320+300*sin(t/5.3)':'180+170*sin(t/3.7)'[view];" +
			"[b]crop=360:440:'780+700*sin(t/9)':300,hflip[subject];" +
			"[view][subject]overlay='460+380*sin(t/2.3)':'200+60*sin(t*1.3)',noise=c0s=5:c0f=t," + resize
	default:
		return fmt.Errorf("there is no footage called %q", s.Footage)
	}
	_, err := ffmpeg.Command{Stdin: bytes.NewReader(stills), Args: slices.Concat(
		strings.Fields(fmt.Sprintf("-f rawvideo -pixel_format rgba -video_size %dx%d -framerate 1/%d -i pipe:0", size.X, size.Y, secondsPerSlide)),
		strings.Fields("-f lavfi -i sine=220 -c:v libx264 -preset superfast -crf 18 -f mp4 -y"),
		[]string{"-filter_complex", "[0:v]" + graph, "-t", strconv.Itoa(s.Seconds), "file:" + path},
	)}.Run(ctx)
	return err
}

func drawSlide(random *rand.Rand, page int) (*image.RGBA, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	paper, ink := color.RGBA{255, 255, 255, 255}, color.RGBA{30, 35, 45, 255}
	if page%3 == 2 {
		paper, ink = ink, paper
	}
	accent := image.NewUniform(color.RGBA{40, 100, 200, 255})
	slide := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(slide, slide.Rect, image.NewUniform(paper), image.Point{}, draw.Src)
	draw.Draw(slide, image.Rect(90, 150, 1190, 156), accent, image.Point{}, draw.Src)
	for bar := range 4 * random.IntN(2) {
		draw.Draw(slide, image.Rect(920+70*bar, 560-random.IntN(300), 970+70*bar, 620), accent, image.Point{}, draw.Src)
	}

	for line := range 5 + random.IntN(4) {
		points, baseline, text := 32.0, 170+62*line, "• "+words(random, 4+random.IntN(3))
		if line == 0 {
			points, baseline, text = 56, 125, strconv.Itoa(page+1)+". "+words(random, 3)
		}
		face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: points, DPI: 72})
		if err != nil {
			return nil, err
		}
		pen := font.Drawer{Dst: slide, Src: image.NewUniform(ink), Face: face, Dot: fixed.P(90, baseline)}
		pen.DrawString(text)
	}
	return slide, nil
}

func words(random *rand.Rand, n int) string {
	vocabulary := strings.Fields("dars misol qoida savol javob tenglama son kasr burchak yuza hajm natija usul va bilan uchun")
	chosen := make([]string, n)
	for i := range chosen {
		chosen[i] = vocabulary[random.IntN(len(vocabulary))]
	}
	return strings.Join(chosen, " ")
}

// drawScene paints clouds with detail at every scale, as nature has, and
// scatters hard-edged objects among the layers.
func drawScene(random *rand.Rand) *image.RGBA {
	scene := image.NewRGBA(image.Rect(0, 0, width*3/2, height*3/2))
	shade := func(alpha uint8) color.NRGBA {
		level := 30 + random.IntN(170)
		return color.NRGBA{uint8(level + random.IntN(50)), uint8(level + random.IntN(50)), uint8(level + random.IntN(50)), alpha}
	}
	for octave, alpha := range []uint8{255, 110, 75, 50, 35, 25, 18} {
		layer := image.NewNRGBA(image.Rect(0, 0, 7<<octave, 4<<octave))
		for y := range layer.Rect.Dy() {
			for x := range layer.Rect.Dx() {
				layer.SetNRGBA(x, y, shade(alpha))
			}
		}
		xdraw.BiLinear.Scale(scene, scene.Rect, layer, layer.Rect, draw.Over, nil)
		for range 15 {
			object := image.Rect(0, 0, 20+random.IntN(220), 20+random.IntN(220)).
				Add(image.Pt(random.IntN(scene.Rect.Dx()), random.IntN(scene.Rect.Dy())))
			draw.Draw(scene, object, image.NewUniform(shade(190)), image.Point{}, draw.Over)
		}
	}
	return scene
}
