// Package tracetrial measures how well leaks are traced. It makes lessons, leaks
// viewers' copies of them in the ways that people do, traces the leaks and counts
// the answers. How a copy is fetched is up to the caller, so the same trials can
// run on files or through a server's media routes.
package tracetrial

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/transcode"
)

// Lesson is a marked video and the file that it was made from.
type Lesson struct {
	Name     string
	Original string
	Video    hls.Video
	Seed     []byte
}

// Prepare generates and encodes a lesson, or finds it in the cache directory.
// Empty the cache after changing the encoder. The key and the seed follow from
// the script, so that trials can be repeated: they are no secret.
func Prepare(ctx context.Context, cache string, script Script) (Lesson, error) {
	name := fmt.Sprintf("%s-%d-%ds-%dp", script.Footage, script.Take, script.Seconds, script.Height)
	key, seed := sha256.Sum256([]byte("key "+name)), sha256.Sum256([]byte("seed "+name))
	lesson := Lesson{
		Name:     string(script.Footage),
		Original: filepath.Join(cache, name+".mp4"),
		Video:    hls.Video{Dir: filepath.Join(cache, name), Key: key[:hls.KeySize]},
		Seed:     seed[:],
	}
	if err := os.MkdirAll(cache, 0o750); err != nil {
		return Lesson{}, err
	}
	if _, err := os.Stat(lesson.Original); err != nil {
		partial := lesson.Original + ".partial"
		if err := script.Render(ctx, partial); err != nil {
			return Lesson{}, err
		}
		if err := os.Rename(partial, lesson.Original); err != nil {
			return Lesson{}, err
		}
	}
	var err error
	if lesson.Video.Layout, err = hls.ReadLayout(lesson.Video.Dir); err != nil {
		job := transcode.Job{Dir: lesson.Video.Dir, Key: lesson.Video.Key, Seed: lesson.Seed}
		lesson.Video.Layout, err = transcode.Encode(ctx, lesson.Original, job)
	}
	return lesson, err
}

// Fetch writes what a viewer is served of a lesson: every segment of the top
// rendition, decrypted, as one MPEG-TS stream.
type Fetch func(ctx context.Context, lesson Lesson, viewer string, to io.Writer) error

// FromFiles is the Fetch that needs no server.
func FromFiles(_ context.Context, lesson Lesson, viewer string, to io.Writer) error {
	layout := lesson.Video.Layout
	_, err := io.Copy(to, lesson.Video.Stream(layout.Top().Name, 0, len(layout.Segments), func(index int) hls.Variant {
		return mark.Variant(lesson.Seed, viewer, index)
	}))
	return err
}
