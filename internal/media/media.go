// Package media makes the lessons' videos and files, decides who gets which
// bytes of them, and traces a leaked copy back to an account.
package media

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/event"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/memo"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// Service keeps the videos and attachments.
type Service struct {
	Store    *store.Store
	Keys     *secret.Keyring
	Clock    clock.Clock
	Config   *config.Config
	Log      *slog.Logger
	Sessions *session.Service
	Access   *access.Service
	Queue    Queue

	// Started fires when a learner is given a lesson's URL, outside any transaction.
	Started event.Hook[Viewing]
	// Fetched fires for each segment, outside any transaction. Its listeners must
	// stay in memory: watching writes nothing to the database.
	Fetched event.Hook[Viewing]

	passes memo.Table[pass]
	videos memo.Table[*store.Video]
	meter  meter
}

// Viewing is a learner at some point of a lesson.
type Viewing struct {
	// Actor.Client.Address is where this very request came from.
	Actor    *session.Actor
	LessonID string
	// Position is in seconds: where playback resumes, or where a segment starts.
	Position float64
}

// Queue schedules heavy work, as part of the caller's transaction.
type Queue interface {
	// Encode has [Service.Encode] called. Work that nobody waits for goes last.
	Encode(ctx context.Context, encodingID string, awaited bool) error
	// Trace has [Service.RunTrace] called.
	Trace(ctx context.Context, traceID string) error
}

// File is a whole upload somewhere in DATA_DIR. The service takes it over: once
// it is accepted, it is gone from Path.
type File struct {
	Path string
	// Name is what the sender called it. It is only ever shown.
	Name string
}

func (s *Service) stored(video *store.Video) hls.Video {
	return hls.Video{Dir: s.Config.VideoDir(video.ID), Key: video.Key, Layout: video.Layout}
}

func (s *Service) incoming(id string) string { return filepath.Join(s.Config.IncomingDir(), id) }

// takeOver moves a file to where the job with this id will look, and runs record
// in a transaction. The file has both names until that commits, so neither a
// failure nor a crash loses it.
func (s *Service) takeOver(ctx context.Context, file File, id string, record func(context.Context) error) error {
	if err := os.MkdirAll(s.Config.IncomingDir(), 0o700); err != nil {
		return err
	}
	kept := s.incoming(id)
	undo := func() error { return os.Remove(kept) }
	if os.Link(file.Path, kept) != nil { // Not every file system has hard links.
		if err := os.Rename(file.Path, kept); err != nil {
			return err
		}
		undo = func() error { return os.Rename(kept, file.Path) }
	}
	if err := s.Store.Tx(ctx, record); err != nil {
		return errors.Join(err, undo())
	}
	store.AfterCommit(ctx, func() { s.discard(file.Path) })
	return nil
}

// discard removes a file that nothing refers to any more.
func (s *Service) discard(path string) {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.Log.Warn("cannot remove a spent file", "error", err)
	}
}

// displayName is a file's name as it may be shown and offered for saving: one
// line, without folders, and short enough for any file system.
func displayName(sent string) string {
	const longestStem, longestExtension = 100, 16
	name := text.Clean(sent[strings.LastIndexAny(sent, `/\`)+1:])
	extension := path.Ext(name)
	return text.Truncate(strings.TrimSuffix(name, extension), longestStem) + text.Truncate(extension, longestExtension)
}
