package tracetrial

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/transcode"
)

// What marking may cost.
const (
	MaxCPURatio = 2
	MaxPSNRLoss = 3 // Decibels.
)

// Encoding is the measure of one encode.
type Encoding struct {
	CPU   time.Duration
	Bytes int64
	// PSNR is of one viewer's copy of the top rendition against the original, in luma.
	PSNR float64
}

// Cost compares a marked encode with a plain one.
type Cost struct {
	Lesson        string
	Plain, Marked Encoding
}

// CostHeader is the head of the Markdown table whose lines are Costs.
const CostHeader = "| Lesson | CPU, plain and marked | Storage | Luma PSNR, plain and marked |\n|---|---|---|---|"

// String returns the cost as a line of Markdown.
func (c Cost) String() string {
	return fmt.Sprintf("| %s | %.1f s, %.1f s (%.2fx) | %.2fx | %.1f dB, %.1f dB (%+.1f) |", c.Lesson,
		c.Plain.CPU.Seconds(), c.Marked.CPU.Seconds(), c.Marked.CPU.Seconds()/c.Plain.CPU.Seconds(),
		float64(c.Marked.Bytes)/float64(c.Plain.Bytes), c.Plain.PSNR, c.Marked.PSNR, c.Marked.PSNR-c.Plain.PSNR)
}

// Check fails if marking cost more than it may.
func (c Cost) Check() error {
	if c.Marked.CPU > MaxCPURatio*c.Plain.CPU || c.Plain.PSNR-c.Marked.PSNR > MaxPSNRLoss {
		return fmt.Errorf("marking costs too much: %s", c)
	}
	return nil
}

// MeasureCost encodes the first seconds of a lesson's original plain and marked.
// The original must have the size and the frame rate of the top rendition. The
// processor time is the whole process's, so run nothing else in it meanwhile.
func MeasureCost(ctx context.Context, lesson Lesson, seconds int) (Cost, error) {
	dir, err := os.MkdirTemp("", "tracetrial")
	if err != nil {
		return Cost{}, err
	}
	defer os.RemoveAll(dir)
	excerpt := filepath.Join(dir, "excerpt.mp4")
	cut := ffmpeg.Command{Args: []string{"-i", "file:" + lesson.Original, "-t", strconv.Itoa(seconds), "-c", "copy", "file:" + excerpt}}
	if _, err := cut.Run(ctx); err != nil {
		return Cost{}, err
	}
	// Processor time varies by a tenth with what shares the core, so the encodes take turns.
	const rounds = 3
	cost := Cost{Lesson: lesson.Name}
	for range rounds {
		if err := cost.Plain.add(ctx, excerpt, dir, nil); err != nil {
			return Cost{}, err
		}
		if err := cost.Marked.add(ctx, excerpt, dir, lesson.Seed); err != nil {
			return Cost{}, err
		}
	}
	cost.Plain.CPU /= rounds
	cost.Marked.CPU /= rounds
	return cost, nil
}

var lumaPSNR = regexp.MustCompile(`PSNR y:([\d.]+)`)

// add encodes once more. Only the first encode is compared with the original.
func (e *Encoding) add(ctx context.Context, original, dir string, seed []byte) error {
	job := transcode.Job{Dir: filepath.Join(dir, "video"), Key: hls.NewKey(), Seed: seed}
	before := cpuTime()
	layout, err := transcode.Encode(ctx, original, job)
	if err != nil {
		return err
	}
	e.CPU, e.Bytes = e.CPU+cpuTime()-before, layout.Bytes
	if e.PSNR > 0 {
		return nil
	}

	lesson := Lesson{Video: hls.Video{Dir: job.Dir, Key: job.Key, Layout: layout}, Seed: seed}
	served, err := Setup{Lesson: lesson}.sources(ctx, dir, OneCopy, []string{"viewer"})
	if err != nil {
		return err
	}
	log, err := ffmpeg.Command{Args: []string{
		"-loglevel", "info", "-nostats", "-i", "file:" + served[0], "-i", "file:" + original, "-an",
		"-lavfi", "[0:v]settb=1,setpts=N[served];[1:v]settb=1,setpts=N[original];[served][original]psnr=shortest=1", "-f", "null", "-",
	}}.Run(ctx)
	if err != nil {
		return err
	}
	found := lumaPSNR.FindStringSubmatch(log)
	if found == nil {
		return errors.New("ffmpeg reported no PSNR")
	}
	e.PSNR, err = strconv.ParseFloat(found[1], 64)
	return err
}
