//go:build linux

package speed

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/seed"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

const (
	courseTitle = "Speed reading"
	lessonCount = 10

	// A segment of two seconds at 2 Mbit/s.
	segmentBytes = 500_000
	segmentCount = 64
	rendition    = "720p"
)

// course has a first lesson with a marked video. The server never looks inside
// a segment, so random bytes stand in for the encrypted picture.
type course struct {
	id       string
	lessons  []store.Lesson
	dir      string
	seed     []byte
	segments [segmentCount][2][]byte // by index and variant
}

func addCourse(b *testing.B, db storetest.Database) *course {
	const frameRate = 25
	database, folders := db.Open(b, clock.System{}), config.School{DataDir: db.DataDir}
	module := seed.Module{Title: "Module"}
	for n := range lessonCount {
		module.Lessons = append(module.Lessons, fmt.Sprint("Lesson ", n+1))
	}
	sold := &store.Course{Slug: "speed", Title: courseTitle, Price: store.Price{Stars: 250}, Status: store.Published}
	lessons, err := seed.Course(b.Context(), database, folders, sold, module)
	require.NoError(b, err)

	layout := hls.NewLayout(segmentCount*hls.SegmentSeconds*frameRate, frameRate, []hls.Rendition{{Name: rendition}}, true)
	video := &store.Video{
		ID: store.NewID(), LessonID: lessons[0].ID, Key: hls.NewKey(), MarkSeed: mark.NewSeed(), Layout: layout, Seconds: layout.Duration,
	}
	c := &course{id: sold.ID, lessons: lessons, dir: folders.VideoDir(video.ID), seed: video.MarkSeed}
	for index := range segmentCount {
		for _, variant := range layout.Variants() {
			file, content := hls.SegmentPath(c.dir, rendition, variant, index), secret.Bytes(segmentBytes)
			require.NoError(b, os.MkdirAll(filepath.Dir(file), 0o700))
			require.NoError(b, os.WriteFile(file, content, 0o600))
			c.segments[index][variant] = content
		}
	}
	require.NoError(b, errors.Join(database.ReplaceVideo(b.Context(), video), database.Close()))
	return c
}

// lessonPath is where the API keeps the marked lesson.
func (c *course) lessonPath() string { return "/api/learn/lessons/" + c.lessons[0].ID }

// playback is one learner's copy of the marked lesson.
type playback struct {
	*learner
	course *course
	root   string
}

func (s *school) play(learners []*learner) []playback {
	playbacks := make([]playback, len(learners))
	for i, l := range learners {
		response, err := l.Post(s.course.lessonPath()+"/play", process.JSON{})
		require.NoError(s.T, err)
		playbacks[i] = playback{l, s.course, path.Dir(response.String("playlistUrl"))}
	}
	return playbacks
}

// segment returns the URL path of a segment, and the bytes that this learner must get.
func (p playback) segment(index int) (string, []byte) {
	return fmt.Sprintf("%s/%s/%d.ts", p.root, rendition, index), p.course.segments[index][p.variant(index)]
}

func (p playback) variant(index int) hls.Variant { return mark.Variant(p.course.seed, p.id, index) }

// userIn returns the id of the account that an answer describes.
func userIn(body []byte) (string, error) {
	var answer struct{ User struct{ ID string } }
	if err := json.Unmarshal(body, &answer); err != nil || answer.User.ID == "" {
		return "", fmt.Errorf("no account in %s", body)
	}
	return answer.User.ID, nil
}
