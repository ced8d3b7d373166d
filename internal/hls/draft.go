package hls

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	layoutFile = "layout.json"
	draftInfix = ".partial-"
)

// ErrTornSegment means that a Source returned only part of a segment.
var ErrTornSegment = errors.New("the segment is not whole")

// Draft builds a video beside its directory and renames it into place when it
// is whole, so the directory never holds half a video.
type Draft struct {
	dir, temp string
	key       []byte
}

// Source returns a segment as plain MPEG-TS.
type Source func(rendition string, variant Variant, index int) ([]byte, error)

// NewDraft starts a video that will lie in dir. It clears away what an earlier,
// crashed draft of the same directory left. The caller must call Discard.
func NewDraft(dir string, key []byte) (*Draft, error) {
	if _, err := newCipher(key); err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := checkReplaceable(dir); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o750); err != nil {
		return nil, err
	}
	if err := removeDrafts(dir); err != nil {
		return nil, err
	}
	temp, err := os.MkdirTemp(filepath.Dir(dir), filepath.Base(dir)+draftInfix)
	if err != nil {
		return nil, err
	}
	return &Draft{dir: dir, temp: temp, key: key}, nil
}

// Scratch returns a directory for working files, which goes with the draft.
func (d *Draft) Scratch() string { return d.temp }

// Discard removes the working files, and the video unless it was committed.
func (d *Draft) Discard() {
	_ = os.RemoveAll(d.temp) // What stays is removed by the next draft.
}

// Commit encrypts every segment that the layout names and moves the video into
// place, replacing an earlier one. It returns the layout with its measurements.
func (d *Draft) Commit(layout Layout, source Source) (Layout, error) {
	whole := filepath.Join(d.temp, "whole")
	layout.Renditions, layout.Bytes = slices.Clone(layout.Renditions), 0
	for i := range layout.Renditions {
		for _, variant := range layout.Variants() {
			size, err := d.writeVariant(whole, layout, &layout.Renditions[i], variant, source)
			if err != nil {
				return Layout{}, err
			}
			layout.Bytes += size
		}
	}
	description, err := json.Marshal(layout)
	if err != nil {
		return Layout{}, err
	}
	if err := writeDurably(filepath.Join(whole, layoutFile), description); err != nil {
		return Layout{}, err
	}
	if err := os.Rename(d.dir, filepath.Join(d.temp, "replaced")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Layout{}, err
	}
	return layout, os.Rename(whole, d.dir)
}

// writeVariant stores one variant of a rendition and records its measurements in r.
func (d *Draft) writeVariant(dir string, layout Layout, r *Rendition, variant Variant, source Source) (size int64, err error) {
	for index, seconds := range layout.Segments {
		plain, err := source(r.Name, variant, index)
		if err != nil {
			return 0, err
		}
		if !isTransportStream(plain) {
			return 0, fmt.Errorf("segment %d of %s: %w", index, r.Name, ErrTornSegment)
		}
		if index == 0 {
			if r.Codecs, err = codecs(plain); err != nil {
				return 0, err
			}
		}
		if layout.Marked {
			plain = closeCounter(plain)
		}
		sealed, err := Encrypt(d.key, index, plain)
		if err != nil {
			return 0, err
		}
		if err := writeDurably(SegmentPath(dir, r.Name, variant, index), sealed); err != nil {
			return 0, err
		}
		size += int64(len(sealed))
		// A last segment of a few frames is nearly all keyframe, and no measure of the peak.
		r.Bandwidth = max(r.Bandwidth, bitRate(int64(len(sealed)), max(seconds, SegmentSeconds)))
	}
	r.AverageBandwidth = max(r.AverageBandwidth, bitRate(size, layout.Duration))
	r.Bandwidth = max(r.Bandwidth, r.AverageBandwidth)
	return size, nil
}

// ReadLayout returns the layout of the video that was committed to dir.
func ReadLayout(dir string) (Layout, error) {
	var layout Layout
	description, err := os.ReadFile(filepath.Join(dir, layoutFile))
	if err != nil {
		return layout, err
	}
	return layout, json.Unmarshal(description, &layout)
}

// Remove deletes a video's directory and any draft of it.
func Remove(dir string) error {
	dir = filepath.Clean(dir)
	return errors.Join(os.RemoveAll(dir), removeDrafts(dir))
}

func bitRate(size int64, seconds float64) int { return int(float64(size*8) / seconds) }

// checkReplaceable keeps a wrong path from costing somebody their files.
func checkReplaceable(dir string) error {
	entries, err := readDirIfAny(dir)
	if err != nil || len(entries) == 0 {
		return err
	}
	if _, err := ReadLayout(dir); err != nil {
		return fmt.Errorf("%s holds something other than a video", dir)
	}
	return nil
}

func removeDrafts(dir string) error {
	parent, prefix := filepath.Dir(dir), filepath.Base(dir)+draftInfix
	entries, err := readDirIfAny(parent)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			err = errors.Join(err, os.RemoveAll(filepath.Join(parent, entry.Name())))
		}
	}
	return err
}

func readDirIfAny(dir string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return entries, err
}

// writeDurably syncs the file, because the original is deleted once the video is made.
func writeDurably(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Sync(), file.Close())
}
