package backup

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// nightlyName is a time layout. Its names sort by age.
const nightlyName = "darsxona-20060102-150405Z.tar"

// Nightly backs up the database and the key into BACKUP_DIR, and reads the
// result back. Only then does it delete the backups beyond BACKUP_KEEP.
func (s *School) Nightly(ctx context.Context) error {
	dir := s.Config.BackupsDir()
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if err := removeStaleDrafts(dir); err != nil {
		return err
	}
	path := filepath.Join(dir, s.Clock.Now().UTC().Format(nightlyName))
	if _, err := s.Create(ctx, path, WithoutMedia); err != nil {
		return err
	}
	if _, err := Verify(ctx, path, nil); err != nil {
		return errors.Join(err, os.Remove(path))
	}

	kept, err := Nightlies(dir)
	for _, spare := range kept[:max(0, len(kept)-int(s.Config.BackupKeep))] {
		err = errors.Join(err, os.Remove(filepath.Join(dir, spare.Format(nightlyName))))
	}
	return err
}

// Nightlies returns when the nightly backups in a folder were made, oldest first.
func Nightlies(dir string) ([]time.Time, error) {
	entries, err := os.ReadDir(dir)
	var times []time.Time
	for _, entry := range entries {
		if at, err := time.Parse(nightlyName, entry.Name()); err == nil {
			times = append(times, at)
		}
	}
	return times, unlessGone(err)
}

// removeStaleDrafts clears up after backups that were killed.
func removeStaleDrafts(dir string) error {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		isDraft, _ := filepath.Match(draftPattern, entry.Name()) // the pattern is well formed
		if info, statErr := entry.Info(); isDraft && statErr == nil && time.Since(info.ModTime()) > time.Hour {
			err = errors.Join(err, os.Remove(filepath.Join(dir, entry.Name())))
		}
	}
	return err
}
