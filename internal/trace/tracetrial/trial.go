package tracetrial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc64"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/trace"
)

// Setup is what the trials of one lesson share.
type Setup struct {
	Lesson Lesson
	// Other is the lesson that the OtherLesson case leaks.
	Other Lesson
	// Fetch is FromFiles unless set.
	Fetch Fetch
	// Leakers are the viewers whose copies Fetch can get. Unless set, anyone in the audience.
	Leakers []string
	// Audience is how many candidates there are, 10,000 unless set. Made-up ids
	// fill the places that Leakers leave.
	Audience int
}

// Trial is one leak and what tracing made of it.
type Trial struct {
	// Guilty holds the viewers whom it would be right to name.
	Guilty []string
	// Offset is where in the lesson the leak was really cut, in seconds.
	Offset float64
	Report trace.Report
	// Took is the time that tracing took on the clock, and CPU its processor time.
	Took, CPU time.Duration
}

// Right reports whether a guilty viewer was named.
func (t Trial) Right() bool {
	return t.Report.Verdict == trace.Match && slices.Contains(t.Guilty, t.Report.Viewer)
}

// Wrong reports whether anyone else was named.
func (t Trial) Wrong() bool { return t.Report.Verdict == trace.Match && !t.Right() }

// Run runs all of a case's trials, one after another.
func (s Setup) Run(ctx context.Context, c Case) (Row, error) {
	row := Row{Lesson: s.Lesson.Name, Case: c}
	for n := range c.Trials {
		trial, err := s.Try(ctx, c, n)
		if err != nil {
			return row, fmt.Errorf("%s, %s, trial %d: %w", s.Lesson.Name, c.Name, n, err)
		}
		row.Trials = append(row.Trials, trial)
	}
	return row, nil
}

// Try runs a case's nth trial. The names and n decide all that is random in it.
func (s Setup) Try(ctx context.Context, c Case, n int) (Trial, error) {
	dir, err := os.MkdirTemp("", "tracetrial")
	if err != nil {
		return Trial{}, err
	}
	defer os.RemoveAll(dir)

	random := rand.New(rand.NewPCG(crc64.Checksum([]byte(s.Lesson.Name+c.Name), crc64.MakeTable(crc64.ISO)), uint64(n)))
	candidates, leakers := s.audience()
	first := random.IntN(len(leakers))
	viewers := []string{leakers[first]}
	trial := Trial{Offset: random.Float64() * max(0, s.Lesson.Video.Layout.Duration-c.Seconds)}
	switch c.Origin {
	case OneCopy:
		trial.Guilty = viewers
	case TwoCopies:
		viewers = append(viewers, leakers[(first+1)%len(leakers)])
		trial.Guilty = viewers
	case Outsider:
		candidates[first] = "stand-in"
	case Original, OtherLesson:
	}

	sources, err := s.sources(ctx, dir, c.Origin, viewers)
	if err != nil {
		return Trial{}, err
	}
	leak := filepath.Join(dir, "leak.mp4")
	if _, err := (ffmpeg.Command{Args: leakArguments(c, sources, trial.Offset, random, leak)}).Run(ctx); err != nil {
		return Trial{}, err
	}

	started, cpuBefore := time.Now(), cpuTime()
	trial.Report, err = trace.Run(ctx, trace.Request{Leak: leak, Video: s.Lesson.Video, Seed: s.Lesson.Seed, Candidates: candidates})
	trial.Took, trial.CPU = time.Since(started), cpuTime()-cpuBefore
	return trial, err
}

// audience returns the candidates, which begin with the leakers.
func (s Setup) audience() (candidates, leakers []string) {
	candidates = slices.Clone(s.Leakers)
	for len(candidates) < cmp.Or(s.Audience, 10_000) {
		candidates = append(candidates, "viewer-"+strconv.Itoa(len(candidates)))
	}
	return candidates, slices.Clone(candidates[:cmp.Or(len(s.Leakers), len(candidates))])
}

// sources returns the files that a leak is made from.
func (s Setup) sources(ctx context.Context, dir string, origin Origin, viewers []string) ([]string, error) {
	if origin == Original {
		return []string{s.Lesson.Original}, nil
	}
	lesson, fetch := s.Lesson, s.Fetch
	if origin == OtherLesson {
		lesson = s.Other
	}
	if fetch == nil {
		fetch = FromFiles
	}
	var paths []string
	for _, viewer := range viewers {
		file, err := os.CreateTemp(dir, "copy-*.ts")
		if err != nil {
			return nil, err
		}
		if err := errors.Join(fetch(ctx, lesson, viewer, file), file.Close()); err != nil {
			return nil, fmt.Errorf("fetch the copy of %s: %w", viewer, err)
		}
		paths = append(paths, file.Name())
	}
	return paths, nil
}

func leakArguments(c Case, sources []string, offset float64, random *rand.Rand, leak string) []string {
	var args, filters []string
	for _, source := range sources {
		args = append(args, "-i", "file:"+source)
	}
	if len(sources) == 2 {
		filters = append(filters, "blend=all_mode=average")
	}
	rates := []string{"15", "20", "24", "30000/1001"}
	filters = append(filters,
		fmt.Sprintf("setpts=PTS-STARTPTS,trim=start=%.3f:duration=%.3f,setpts=PTS-STARTPTS", offset, c.Seconds),
		"fps="+rates[random.IntN(len(rates))])
	if c.Crop > 0 {
		filters = append(filters, fmt.Sprintf("crop=iw*%.3f:ih*%.3[1]f:iw*%.4f:ih*%.4f",
			1-c.Crop, c.Crop*random.Float64(), c.Crop*random.Float64()))
	}
	filters = append(filters, fmt.Sprintf("scale=-2:%d", cmp.Or(c.Height, 480)))
	if c.Filter != "" {
		filters = append(filters, c.Filter)
	}
	return append(args, "-filter_complex", strings.Join(filters, ","), "-an",
		"-c:v", "libx264", "-preset", cmp.Or(c.Preset, "veryfast"), "-crf", strconv.Itoa(cmp.Or(c.CRF, 28)), "file:"+leak)
}
