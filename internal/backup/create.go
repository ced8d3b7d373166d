package backup

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/release"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/store"
)

// School is a school to back up, or to restore into.
type School struct {
	Store  *store.Store
	Config *config.Config
	Clock  clock.Clock
	// Progress, if set, is called as the work advances.
	Progress func(Summary)
}

// Contents says how much a backup takes.
type Contents bool

// Either takes the database and the secret key.
const (
	WithMedia    Contents = true
	WithoutMedia Contents = false
)

// Key returns the school's secret key, wherever it is kept. It never makes one.
func Key(cfg *config.Config) (string, error) {
	if cfg.SecretKey != "" {
		return cfg.SecretKey, nil
	}
	if _, err := os.Stat(cfg.KeyPath()); err != nil {
		return "", fmt.Errorf("the secret key is not in SECRET_KEY, nor in DATA_DIR: %w", err)
	}
	return secret.LoadKey(cfg.KeyPath())
}

// Create writes the school as it is at one instant to path, while it serves.
// An earlier backup there is replaced once the new one is whole.
func (s *School) Create(ctx context.Context, path string, contents Contents) (Summary, error) {
	if err := s.checkDestination(ctx, path); err != nil {
		return Summary{}, err
	}
	c := &creation{School: s, pinned: pins{}}
	c.summary.Manifest = Manifest{
		Format: format, Release: release.Version(), CreatedAt: s.Clock.Now(), Engine: s.Store.Engine(), Media: bool(contents),
	}
	defer c.pinned.close()

	err := writeWhole(path, func(file io.Writer) error {
		buffered := bufio.NewWriterSize(file, 256<<10)
		c.archive = newWriter(buffered, c.summary.CreatedAt)
		if err := c.write(ctx); err != nil {
			return err
		}
		return buffered.Flush()
	})
	if err != nil {
		return Summary{}, fmt.Errorf("back up to %s: %w", path, err)
	}
	syncDir(filepath.Dir(path))
	return c.summary, nil
}

func (s *School) checkDestination(ctx context.Context, path string) error {
	if s.holds(path) {
		return fmt.Errorf("%s is among the files to back up: choose another folder", path)
	}
	if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist", filepath.Dir(path))
	}
	info, err := os.Stat(path)
	if err != nil {
		return unlessGone(err)
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file: give the name of the file to write", path)
	}
	existing, err := os.Open(path)
	if err != nil {
		return err
	}
	defer existing.Close()
	if _, err := newReader(ctx, existing); errors.Is(err, ErrNotABackup) && info.Size() > 0 {
		return fmt.Errorf("%s exists and is not a backup, so it is left alone: choose another name", path)
	}
	return nil
}

type creation struct {
	*School
	archive *writer
	pinned  pins
	summary Summary
}

func (c *creation) write(ctx context.Context) error {
	// Files are pinned on both sides of the snapshot's instant: before it for
	// those deleted just after, and after it for those added just before.
	if err := c.pinFiles(); err != nil {
		return err
	}
	err := c.Store.Snapshot(ctx, func(snapshot *store.Snapshot) error {
		if err := c.pinFiles(); err != nil {
			return err
		}
		if err := c.writeHead(ctx, snapshot); err != nil {
			return err
		}
		return c.writeDatabase(ctx, snapshot)
	})
	if err == nil && c.summary.Media {
		err = c.writeFiles(ctx)
	}
	if err != nil {
		return err
	}
	return c.archive.close(ctx)
}

func (c *creation) pinFiles() error {
	if !c.summary.Media {
		return nil
	}
	return c.pin(c.pinned)
}

func (c *creation) writeHead(ctx context.Context, snapshot *store.Snapshot) error {
	key, err := Key(c.Config)
	if err != nil {
		return err
	}
	if err := c.Store.CheckKey(ctx, secret.NewKeyring(key)); err != nil {
		return err
	}
	c.summary.Schema, c.summary.Tables = snapshot.Version, snapshot.Tables
	manifest, err := json.Marshal(c.summary.Manifest)
	if err != nil {
		return err
	}
	if err := c.archive.addBytes(ctx, manifestName, manifest); err != nil {
		return err
	}
	return c.archive.addBytes(ctx, keyName, []byte(key+"\n"))
}

func (c *creation) writeDatabase(ctx context.Context, snapshot *store.Snapshot) (err error) {
	for _, table := range snapshot.Tables {
		rows, err := addRecords(ctx, c.archive, tablesPrefix+table.Name+"/", func(each func(store.Row) error) error {
			return snapshot.Rows(ctx, table, each)
		})
		if err != nil {
			return fmt.Errorf("%s: %w", table.Name, err)
		}
		c.summary.Rows += rows
		c.report(c.summary)
	}
	c.summary.Jobs, err = addRecords(ctx, c.archive, jobsPrefix, func(each func(store.PendingJob) error) error {
		return snapshot.Jobs(ctx, each)
	})
	return err
}

func (c *creation) writeFiles(ctx context.Context) error {
	add := func(file *os.File) error {
		info, err := file.Stat()
		if err != nil {
			return err
		}
		name, err := filepath.Rel(c.Config.DataDir, file.Name())
		if err != nil {
			return err
		}
		c.summary.Files++
		c.summary.Bytes += info.Size()
		defer c.report(c.summary)
		return c.archive.add(ctx, filesPrefix+filepath.ToSlash(name), info.Size(), file)
	}
	for _, path := range slices.Sorted(maps.Keys(c.pinned)) {
		if err := add(c.pinned[path]); err != nil {
			return err
		}
	}
	return c.eachVideoFile(add)
}

func (s *School) report(summary Summary) {
	if s.Progress != nil {
		s.Progress(summary)
	}
}
