// Package sample holds a short lesson that was made for this project, so that
// the demo and the tests have a real video without needing ffmpeg.
package sample

import (
	"embed"
	"fmt"
	"os"

	"github.com/darsxona/darsxona/internal/hls"
)

//go:generate ./render.sh

//go:embed clip/*.mpegts
var clip embed.FS

// Seconds is how long the lesson lasts.
const Seconds = 24

const frameRate = 20 // As in render.sh.

func layout() hls.Layout {
	return hls.NewLayout(Seconds*frameRate, frameRate, []hls.Rendition{
		{Name: "360p", Width: 640, Height: 360},
		{Name: "720p", Width: 1280, Height: 720},
	}, false)
}

// Install writes the lesson into dir, encrypted with key, exactly as an upload
// is stored. It is not marked.
func Install(dir string, key []byte) (hls.Layout, error) {
	draft, err := hls.NewDraft(dir, key)
	if err != nil {
		return hls.Layout{}, err
	}
	defer draft.Discard()
	return draft.Commit(layout(), segment)
}

// WriteFile saves the first seconds of the lesson, rounded up to whole segments,
// as a 360p MPEG-TS file: something to upload or import.
func WriteFile(path string, seconds int) error {
	var file []byte
	for index := 0; index*hls.SegmentSeconds < min(seconds, Seconds); index++ {
		data, err := segment("360p", hls.A, index)
		if err != nil {
			return err
		}
		file = append(file, data...)
	}
	return os.WriteFile(path, file, 0o600)
}

func segment(rendition string, _ hls.Variant, index int) ([]byte, error) {
	return clip.ReadFile(fmt.Sprintf("clip/%s-%02d.mpegts", rendition, index))
}
