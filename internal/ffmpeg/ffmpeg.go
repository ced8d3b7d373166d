// Package ffmpeg finds ffmpeg and ffprobe and runs them at a low priority, so
// that work on videos never slows the people who are watching.
package ffmpeg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// ErrMissing says how to get the programs.
var ErrMissing = errors.New("ffmpeg and ffprobe are needed to prepare videos, but are not on PATH; " +
	"install them with `sudo apt install ffmpeg` (Debian, Ubuntu) or `brew install ffmpeg` (macOS)")

// Check returns ErrMissing unless both programs are on PATH.
func Check() error {
	for _, program := range []string{"ffmpeg", "ffprobe"} {
		if _, err := exec.LookPath(program); err != nil {
			return ErrMissing
		}
	}
	return nil
}

// Untrusted returns the arguments that open a file from outside. The lists
// admit only containers that cannot name other files or URLs, and the prefix
// keeps a file's name from being read as an option or a protocol.
func Untrusted(path string) []string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return []string{"-protocol_whitelist", "file", "-format_whitelist", "mov,matroska,avi,mpegts", "-i", "file:" + path}
}

// Command is one run of ffmpeg or ffprobe.
type Command struct {
	// Probe selects ffprobe.
	Probe  bool
	Args   []string
	Dir    string
	Stdin  io.Reader
	Stdout io.Writer
}

// Run waits for the program and returns the end of its error log, which may
// hold complaints even after success. When the context ends, the program is
// killed and the error is the context's cause.
func (c Command) Run(ctx context.Context) (log string, err error) {
	if err := Check(); err != nil {
		return "", err
	}
	program := []string{"ffmpeg", "-nostdin"}
	if c.Probe {
		program = []string{"ffprobe"}
	}
	line := slices.Concat(program, []string{"-hide_banner", "-loglevel", "error"}, c.Args)
	if nice, err := exec.LookPath("nice"); err == nil {
		line = slices.Concat([]string{nice, "-n", "10"}, line)
	}

	var stderr tail
	cmd := exec.CommandContext(ctx, line[0], line[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.Dir, c.Stdin, c.Stdout, &stderr
	cmd.WaitDelay = time.Minute
	cmd.SysProcAttr = dieWithParent()
	runtime.LockOSThread() // To the kernel, the parent is the thread that started the child.
	defer runtime.UnlockOSThread()

	err = cmd.Run()
	log = strings.TrimSpace(string(stderr))
	switch {
	case err == nil:
		return log, nil
	case ctx.Err() != nil:
		return log, context.Cause(ctx)
	default:
		return log, fmt.Errorf("%s: %w: %s", program[0], err, lastLines(log, 3))
	}
}

// Read runs the command and gives its output to consume as it is produced. If
// consume fails, the program is stopped and that error is returned. It runs on
// the caller's goroutine, where a panic can be recovered.
func (c Command) Read(ctx context.Context, consume func(io.Reader) error) (log string, err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	output, input := io.Pipe()
	defer output.Close()
	c.Stdout = input
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		defer input.Close()
		log, err = c.Run(ctx)
	}()

	consumeErr := consume(output)
	if consumeErr != nil {
		stop(consumeErr)
	}
	_, _ = io.Copy(io.Discard, output) // Only so that the program is never blocked.
	<-finished
	return log, cmp.Or(err, consumeErr)
}

// tail keeps the end of what is written to it: a damaged file can draw a
// complaint for every frame.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const limit = 16 << 10
	*t = append(*t, p...)
	*t = (*t)[max(0, len(*t)-limit):]
	return len(p), nil
}

func lastLines(log string, n int) string {
	lines := strings.Split(log, "\n")
	return strings.Join(lines[max(0, len(lines)-n):], "; ")
}
