package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/store"
)

// ErrOtherKey refuses a restore after which the school could not start.
var ErrOtherKey = errors.New("SECRET_KEY is not the key of the school in this backup: unset it, and the backup's own is used")

// Verified is an archive that has been read to its end and found whole.
type Verified struct {
	Summary
	path, key string
}

// Verify reads a whole archive and writes nothing. Progress may be nil.
func Verify(ctx context.Context, path string, progress func(Summary)) (*Verified, error) {
	v := &Verified{path: path}
	var err error
	v.Summary, err = read(ctx, path, progress, handlers{
		key:  func(key string) { v.key = key },
		rows: func(store.Table, []store.Row) error { return nil },
		job:  func(store.PendingJob) error { return nil },
		file: func(string, io.Reader) error { return nil },
	})
	if err == nil && len(v.key) < secret.MinKeyLength {
		err = damaged(errors.New("it holds no secret key"))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return v, nil
}

// Restore makes an empty school the one in the archive. The database commits
// last, so a restore that is cut short leaves it empty and can be run again.
// Media that is already in DATA_DIR stays.
func (s *School) Restore(ctx context.Context, archive *Verified) error {
	if s.Config.SecretKey != "" && s.Config.SecretKey != archive.key {
		return ErrOtherKey
	}
	return s.Store.Restore(ctx, archive.Schema, func(loader *store.Loader) error {
		_, err := read(ctx, archive.path, s.Progress, handlers{
			key:  func(string) {},
			rows: func(table store.Table, rows []store.Row) error { return loader.Insert(ctx, table, rows) },
			job:  func(job store.PendingJob) error { return loader.Enqueue(ctx, job) },
			file: s.restoreFile,
		})
		if err != nil {
			return err
		}
		return s.restoreKey(archive.key)
	})
}

func (s *School) restoreFile(name string, content io.Reader) error {
	target := s.Config.DataPath(name)
	if !s.holds(target) {
		return damaged(fmt.Errorf("%q is not a file of a school", name))
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o700); err != nil {
		return err
	}
	return writeWhole(target, func(file io.Writer) error {
		_, err := io.Copy(file, content)
		return err
	})
}

func (s *School) restoreKey(key string) error {
	current, err := Key(s.Config)
	if current == key {
		return nil
	}
	// The key that is here may be all that opens some other database.
	if !errors.Is(err, fs.ErrNotExist) {
		if err := os.Rename(s.Config.KeyPath(), s.Config.KeyPath()+".replaced-"+store.NewID()); err != nil {
			return err
		}
	}
	defer syncDir(s.Config.DataDir)
	return writeWhole(s.Config.KeyPath(), func(file io.Writer) error {
		_, err := io.WriteString(file, key+"\n")
		return err
	})
}

// handlers take what an archive holds.
type handlers struct {
	key  func(string)
	rows func(store.Table, []store.Row) error
	job  func(store.PendingJob) error
	file func(name string, content io.Reader) error
}

func read(ctx context.Context, path string, progress func(Summary), on handlers) (Summary, error) {
	file, err := os.Open(path)
	if err != nil {
		return Summary{}, errors.Unwrap(err) // the caller names the file
	}
	defer file.Close()
	archive, err := newReader(ctx, file)
	if err != nil {
		return Summary{}, err
	}
	summary := Summary{Manifest: archive.manifest}
	err = archive.each(func(name string, size int64, content io.Reader) error {
		err := on.entry(&summary, name, size, content)
		if progress != nil {
			progress(summary)
		}
		return err
	})
	return summary, err
}

func (on handlers) entry(summary *Summary, name string, size int64, content io.Reader) error {
	table := slices.IndexFunc(summary.Tables, func(t store.Table) bool { return path.Dir(name) == tablesPrefix+t.Name })
	file, isFile := strings.CutPrefix(name, filesPrefix)
	switch {
	case name == keyName:
		key, err := readNote(content)
		if err != nil {
			return damaged(err)
		}
		on.key(strings.TrimSpace(string(key)))
		return nil
	case table >= 0:
		rows, err := readRecords[store.Row](content)
		if err != nil {
			return err
		}
		summary.Rows += len(rows)
		return on.rows(summary.Tables[table], rows)
	case strings.HasPrefix(name, jobsPrefix):
		jobs, err := readRecords[store.PendingJob](content)
		for _, job := range jobs {
			if err := on.job(job); err != nil {
				return err
			}
		}
		summary.Jobs += len(jobs)
		return err
	case isFile && filepath.IsLocal(file):
		summary.Files++
		summary.Bytes += size
		return on.file(filepath.FromSlash(file), content)
	default:
		return damaged(fmt.Errorf("it holds %q, which no backup does", name))
	}
}
