// Package upload receives large files by the tus protocol, so that a dropped
// connection costs only what was in flight. A finished upload is a plain file
// that waits in the folder until something takes it, or it is swept away.
package upload

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/tus/tusd/v2/pkg/filestore"
	tus "github.com/tus/tusd/v2/pkg/handler"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/text"
)

// Kind is what a file is for, which decides how large it may be.
type Kind string

// The kinds of upload.
const (
	Video      Kind = "video"
	Attachment Kind = "attachment"
	// Leak is a clip to be traced.
	Leak Kind = "leak"
	// Learners is a spreadsheet to be imported.
	Learners Kind = "learners"
)

// AbandonedAfter is how long an upload that nobody touches can still be resumed.
const AbandonedAfter = 48 * time.Hour

const maxName = 200

// ErrUnfinished refuses an upload that is incomplete, gone or of another kind.
var ErrUnfinished = fault.New(fault.NotFound, "UPLOAD_UNFINISHED")

// validID keeps an id from naming anything but an upload.
var validID = regexp.MustCompile(`^[0-9a-f]{32}$`)

// Folder holds the uploads. Several processes may share it.
type Folder struct {
	Dir string
	// Limits has the largest size of each kind, in bytes.
	Limits map[Kind]int64
}

// File is a finished upload.
type File struct {
	ID string
	// Path may be renamed away by whoever takes the file.
	Path string
	// Name is what it was called on the uploader's computer. It is never a path.
	Name string
	Size int64
}

// Finished returns an upload whose every byte has arrived.
func (f *Folder) Finished(id string, kind Kind) (*File, error) {
	if !validID.MatchString(id) {
		return nil, ErrUnfinished
	}
	// The file store only reads two local files, and ignores its context.
	ctx := context.Background()
	stored, err := f.files().GetUpload(ctx, id)
	if errors.Is(err, tus.ErrNotFound) {
		return nil, ErrUnfinished
	}
	if err != nil {
		return nil, err
	}
	info, err := stored.GetInfo(ctx)
	if err != nil {
		return nil, err
	}
	if info.Offset != info.Size || Kind(info.MetaData["kind"]) != kind {
		return nil, ErrUnfinished
	}
	name := text.Clean(info.MetaData["filename"])
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	return &File{ID: id, Path: filepath.Join(f.Dir, id), Name: text.Truncate(name, maxName), Size: info.Size}, nil
}

// Discard removes what is left of an upload.
func (f *Folder) Discard(id string) error {
	if !validID.MatchString(id) {
		return ErrUnfinished
	}
	for _, suffix := range []string{"", ".info", lockSuffix} {
		if err := os.Remove(filepath.Join(f.Dir, id+suffix)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Sweep discards the uploads that were last written to before a time.
func (f *Folder) Sweep(before time.Time) error {
	entries, err := os.ReadDir(f.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	touched := map[string]time.Time{}
	for _, entry := range entries {
		id, _, _ := strings.Cut(entry.Name(), ".")
		// A file that has no details has just been taken.
		if info, err := entry.Info(); err == nil && validID.MatchString(id) && info.ModTime().After(touched[id]) {
			touched[id] = info.ModTime()
		}
	}
	var errs []error
	for id, at := range touched {
		if at.Before(before) {
			errs = append(errs, f.Discard(id))
		}
	}
	return errors.Join(errs...)
}

func (f *Folder) files() filestore.FileStore {
	return filestore.FileStore{Path: f.Dir, DirModePerm: 0o700, FileModePerm: 0o600}
}
