package backup

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/darsxona/darsxona/internal/hls"
)

// folders are the parts of DATA_DIR that rows refer to.
func (s *School) folders() []string { return []string{s.Config.IncomingDir(), s.Config.MediaDir()} }

// holds reports whether a path lies in one of the folders.
func (s *School) holds(path string) bool {
	path, _ = filepath.Abs(path) // without a working directory nothing else works either
	for _, folder := range s.folders() {
		folder, _ = filepath.Abs(folder)
		if strings.HasPrefix(path, folder+string(filepath.Separator)) {
			return true
		}
	}
	return false
}

// pins keeps files open, by path, so that they can be read even if the school
// deletes them meanwhile.
type pins map[string]*os.File

// pin opens every cover, attachment and waiting upload that is not open yet.
// Videos are too many and need no pin, as a replaced one stays for two days.
func (s *School) pin(pinned pins) error {
	videos := s.Config.VideoDir("")
	for _, folder := range s.folders() {
		err := walk(folder, func(dir string) bool { return dir == videos }, func(path string) error {
			if pinned[path] != nil {
				return nil
			}
			file, err := os.Open(path)
			if err == nil {
				pinned[path] = file
			}
			return unlessGone(err)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (p pins) close() {
	for _, file := range p {
		_ = file.Close() // they were only read
	}
}

// eachVideoFile opens the files of the finished videos in turn.
func (s *School) eachVideoFile(visit func(*os.File) error) error {
	isDraft := func(dir string) bool { return hls.IsDraft(filepath.Base(dir)) }
	return walk(s.Config.VideoDir(""), isDraft, func(path string) error {
		file, err := os.Open(path)
		if err != nil {
			return unlessGone(err)
		}
		defer file.Close()
		return visit(file)
	})
}

// walk visits the files under dir. Unlike filepath.WalkDir it follows links,
// which is how an operator moves videos to a larger disk.
func walk(dir string, skip func(dir string) bool, visit func(path string) error) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return unlessGone(err)
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		info, err := os.Stat(path)
		switch {
		case err != nil:
			err = unlessGone(err)
		case info.Mode().IsRegular():
			err = visit(path)
		case info.IsDir() && entry.Name() != "lost+found" && !skip(path):
			err = walk(path, skip, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func unlessGone(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// draftPattern names a file that is not whole yet.
const draftPattern = ".darsxona-partial-*"

// writeWhole makes a file that only its owner can read, and that is either
// whole and on the disk or not there at all.
func writeWhole(path string, write func(io.Writer) error) error {
	draft, err := os.CreateTemp(filepath.Dir(path), draftPattern)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err = write(draft); err == nil {
		err = draft.Sync()
	}
	if err := errors.Join(err, draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// syncDir makes the names in a folder survive a power cut, where the system can.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}
