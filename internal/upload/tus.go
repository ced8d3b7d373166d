package upload

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	tus "github.com/tus/tusd/v2/pkg/handler"
	expslog "golang.org/x/exp/slog"
)

const (
	lockSuffix = ".lock"
	// silence is how long a connection may send nothing. A client that comes back
	// after a drop waits this long at most for its old request to let go.
	silence = 30 * time.Second
)

// Handler returns the tus server, for requests whose path is empty or an
// upload's id. It tells clients that uploads are under baseURL.
//
// The tus server answers an unexpected failure with its text, paths and all. So
// every failure of the disk is also passed to the function that [Watch] put in
// the request's context, and the caller can answer in its own words.
func (f *Folder) Handler(baseURL string) (http.Handler, error) {
	if err := os.MkdirAll(f.Dir, 0o700); err != nil {
		return nil, err
	}
	parts := tus.NewStoreComposer()
	parts.UseCore(watchedStore{f.files()})
	parts.UseLocker(locker{f.Dir})
	return tus.NewHandler(tus.Config{
		StoreComposer:                    parts,
		BasePath:                         baseURL,
		DisableDownload:                  true,
		Cors:                             &tus.CorsConfig{Disable: true},
		NetworkTimeout:                   silence,
		AcquireLockTimeout:               silence + 5*time.Second,
		GracefulRequestCompletionTimeout: time.Second,
		Logger:                           expslog.New(expslog.NewTextHandler(io.Discard, nil)),
	})
}

type watchKey struct{}

// Watch returns a request's context, in which failed hears of the disk's failures.
func Watch(ctx context.Context, failed func(error)) context.Context {
	return context.WithValue(ctx, watchKey{}, failed)
}

func report(ctx context.Context, err error) error {
	_, isProtocol := errors.AsType[tus.Error](err)
	if failed, ok := ctx.Value(watchKey{}).(func(error)); ok && err != nil && !isProtocol {
		failed(err)
	}
	return err
}

type watchedStore struct{ files tus.DataStore }

func (s watchedStore) NewUpload(ctx context.Context, info tus.FileInfo) (tus.Upload, error) {
	upload, err := s.files.NewUpload(ctx, info)
	return watchedUpload{upload}, report(ctx, err)
}

func (s watchedStore) GetUpload(ctx context.Context, id string) (tus.Upload, error) {
	upload, err := s.files.GetUpload(ctx, id)
	return watchedUpload{upload}, report(ctx, err)
}

type watchedUpload struct{ tus.Upload }

func (u watchedUpload) WriteChunk(ctx context.Context, offset int64, chunk io.Reader) (int64, error) {
	written, err := u.Upload.WriteChunk(ctx, offset, chunk)
	return written, report(ctx, err)
}

// locker gives each upload to one request at a time. The tus server's own locker
// goes by process ids, which repeat across containers and restarts; the kernel's
// lock holds between any two processes and dies with its holder.
type locker struct{ dir string }

func (l locker) NewLock(id string) (tus.Lock, error) {
	if !validID.MatchString(id) {
		return nil, tus.ErrNotFound
	}
	if _, err := os.Stat(filepath.Join(l.dir, id)); err != nil {
		return nil, tus.ErrNotFound
	}
	return lock{flock.New(filepath.Join(l.dir, id+lockSuffix))}, nil
}

type lock struct{ file *flock.Flock }

func (l lock) Lock(ctx context.Context, _ func()) error {
	const retryEvery = 50 * time.Millisecond
	_, err := l.file.TryLockContext(ctx, retryEvery)
	if err != nil && ctx.Err() != nil {
		return tus.ErrLockTimeout
	}
	return report(ctx, err)
}

func (l lock) Unlock() error { return l.file.Unlock() }
