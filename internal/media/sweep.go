package media

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/store"
)

const (
	// retiredFor outlasts every URL of a replaced video, so nobody is cut off in mid-lesson.
	retiredFor = 48 * time.Hour
	// strayFor outlasts any encode, so what is older was left by a crash.
	strayFor = 16 * 24 * time.Hour
)

// Sweep deletes what nothing needs any more: replaced videos without a mark, the
// uploads of removed lessons, and what a crash left. It never deletes a whole video
// merely because the database does not know it, as the database may be the wrong one.
func (s *Service) Sweep(ctx context.Context) error {
	spent, err := s.Store.SpentVideoIDs(ctx, s.Clock.Now().Add(-retiredFor))
	if err != nil {
		return err
	}
	for _, id := range spent {
		if err := hls.Remove(s.Config.VideoDir(id)); err != nil {
			return err
		}
		if err := s.Store.DeleteVideo(ctx, id); err != nil {
			return err
		}
	}
	abandoned, err := s.Store.AbandonedEncodings(ctx)
	if err != nil {
		return err
	}
	for _, encoding := range abandoned {
		if err := s.abandon(ctx, encoding.ID); err != nil {
			return err
		}
	}
	return errors.Join(
		sweepOld(s.Config.VideoDir(""), func(name string) (bool, error) { return hls.IsDraft(name), nil }),
		sweepOld(s.Config.IncomingDir(), func(id string) (bool, error) {
			encoding, encodingErr := store.Optional(s.Store.Encoding(ctx, id))
			t, traceErr := store.Optional(s.Store.Trace(ctx, id))
			return encoding == nil && (t == nil || t.State == store.WorkDone), errors.Join(encodingErr, traceErr)
		}),
	)
}

// sweepOld removes the old entries of a folder that are stray. Files are dated
// by the wall clock, not the school's.
func sweepOld(dir string, stray func(name string) (bool, error)) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if info, err := entry.Info(); err != nil || time.Since(info.ModTime()) < strayFor {
			continue
		}
		remove, err := stray(entry.Name())
		if err == nil && remove {
			err = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
		if err != nil {
			return err
		}
	}
	return err
}
