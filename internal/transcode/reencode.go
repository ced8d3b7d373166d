package transcode

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
)

// Reencode makes a new video, marked or plain as the job says, from the top
// rendition of an existing one, which stays playable. The renditions and the
// segments' times are kept, and the sound is copied.
func Reencode(ctx context.Context, from hls.Video, job Job) (hls.Layout, error) {
	if sameDir(from.Dir, job.Dir) {
		return hls.Layout{}, errors.New("a video cannot be re-encoded into its own directory")
	}
	layout := from.Layout
	layout.Marked, layout.Renditions = len(job.Seed) > 0, nil
	for _, r := range from.Layout.Renditions {
		layout.Renditions = append(layout.Renditions, hls.Rendition{Name: r.Name, Width: r.Width, Height: r.Height})
	}
	return job.run(ctx, layout, func(scratch string) (input, error) { return storedInput(ctx, from, scratch) })
}

// storedInput decrypts a video into the scratch directory.
func storedInput(ctx context.Context, from hls.Video, scratch string) (input, error) {
	top := from.Layout.Top()
	in := input{graph: "[0:v]setpts=PTS-STARTPTS[picture]"}
	if from.Layout.Marked { // The mean of the variants is the picture without the old mark.
		in.graph = "[0:v]setpts=PTS-STARTPTS[a];[1:v]setpts=PTS-STARTPTS[b];[a][b]blend=all_mode=average[picture]"
	}
	if top.HasAudio() {
		// The sound starts one AAC frame before the picture, and must do so again.
		in.args = []string{"-itsoffset", "-0.021333"}
		in.audio = []string{"-map", "0:a", "-c:a", "copy"}
	}
	for _, variant := range from.Layout.Variants() {
		path := filepath.Join(scratch, "source-"+variant.String()+".ts")
		if err := save(path, from.Stream(top.Name, 0, len(from.Layout.Segments), hls.Always(variant))); err != nil {
			return input{}, err
		}
		head, err := readHeader(ctx, path)
		if err != nil {
			return input{}, err
		}
		info, err := describe(head)
		if err != nil {
			return input{}, err
		}
		in.args, in.matrix = append(in.args, ffmpeg.Untrusted(path)...), info.matrix()
		in.files++
	}
	return in, nil
}

func save(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}

func sameDir(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
