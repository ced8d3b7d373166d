package authoring

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/disintegration/imaging"
	_ "golang.org/x/image/webp" // what browsers save pictures as

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// The limits of an uploaded cover.
const (
	MaxCoverBytes      = 10 << 20
	MaxCoverMegapixels = 40
)

const coverWidth, coverHeight, coverQuality = 1280, 720, 85

var (
	errNotAnImage    = fault.Field("cover", i18n.M("admin.field.not_an_image"))
	errTooManyPixels = fault.ErrTooLarge.Saying(i18n.M("admin.field.megapixels", "Limit", MaxCoverMegapixels))

	// decoding lets one picture at a time take its 160 MB.
	decoding sync.Mutex
)

// SetCover makes a picture the course's cover. What is stored is a new JPEG of
// its pixels alone, so neither a script nor a photo's location comes with it.
func (s *Service) SetCover(ctx context.Context, id string, picture []byte, origin store.Origin) error {
	cover, err := renderCover(picture)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.CoversDir, 0o700); err != nil {
		return err
	}
	// Browsers cache a cover for good, so each one has a new name.
	name := store.NewID() + ".jpg"
	if err = os.WriteFile(filepath.Join(s.CoversDir, name), cover, 0o600); err == nil {
		err = s.replaceCover(ctx, id, name, origin)
	}
	if err != nil {
		s.discardCover(name)
	}
	return err
}

// RemoveCover leaves a course without a cover.
func (s *Service) RemoveCover(ctx context.Context, id string, origin store.Origin) error {
	return s.replaceCover(ctx, id, "", origin)
}

func (s *Service) replaceCover(ctx context.Context, id, name string, origin store.Origin) error {
	return s.changeCourse(ctx, id, "course.cover", origin, func(ctx context.Context, course *store.Course) error {
		if old := course.Cover; old != "" {
			store.AfterCommit(ctx, func() { s.discardCover(old) })
		}
		course.Cover = name
		return nil
	})
}

// discardCover may fail: a file that nothing names only takes a little room.
func (s *Service) discardCover(name string) { _ = os.Remove(filepath.Join(s.CoversDir, name)) }

func renderCover(picture []byte) ([]byte, error) {
	// The header gives the size, before any memory is spent on pixels.
	size, format, err := image.DecodeConfig(bytes.NewReader(picture))
	if err != nil || !slices.Contains([]string{"jpeg", "png", "webp", "gif"}, format) || size.Width < 1 || size.Height < 1 {
		return nil, errNotAnImage
	}
	if int64(size.Width)*int64(size.Height) > MaxCoverMegapixels*1_000_000 {
		return nil, errTooManyPixels
	}

	decoding.Lock()
	defer decoding.Unlock()
	upright, err := imaging.Decode(bytes.NewReader(picture), imaging.AutoOrientation(true))
	if err != nil {
		return nil, errNotAnImage
	}
	// Pages show the middle 16:9 of a cover, so the rest is dropped. Fit never enlarges.
	width, height := upright.Bounds().Dx(), upright.Bounds().Dy()
	upright = imaging.CropCenter(upright, min(width, height*coverWidth/coverHeight), max(1, min(height, width*coverHeight/coverWidth)))
	upright = imaging.Fit(upright, coverWidth, coverHeight, imaging.Lanczos)
	// JPEG has no transparency, and would turn it black.
	paper := imaging.New(upright.Bounds().Dx(), upright.Bounds().Dy(), color.White)
	var cover bytes.Buffer
	err = imaging.Encode(&cover, imaging.Overlay(paper, upright, image.Point{}, 1), imaging.JPEG, imaging.JPEGQuality(coverQuality))
	return cover.Bytes(), err
}
