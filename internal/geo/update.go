package geo

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/oschwald/maxminddb-golang/v2"
)

// DefaultBaseURL is where DB-IP publishes its free databases each month.
const DefaultBaseURL = "https://download.db-ip.com/free"

const (
	defaultMaxBytes = 512 << 20 // about four times today's database
	defaultTimeout  = 20 * time.Minute
)

var (
	// ErrNotPublished means that the server has neither this month's database nor last month's.
	ErrNotPublished = errors.New("no recent database is published")
	// ErrTooLarge means that the download passed UpdateOptions.MaxBytes.
	ErrTooLarge = errors.New("database is too large")
	// ErrDamaged means that the download is not a sound city database.
	ErrDamaged = errors.New("not a usable city database")
)

// UpdateOptions adjusts [Update]. The zero value is right for production.
type UpdateOptions struct {
	// BaseURL is DefaultBaseURL if empty.
	BaseURL string
	// MaxBytes caps both the download and the unpacked file: 512 MiB if zero.
	MaxBytes int64
	// Timeout covers the whole update: 20 minutes if zero.
	Timeout time.Duration
	// Progress, if set, hears of the bytes received. total is -1 if unknown.
	Progress func(received, total int64)
}

// Release describes the database that [Update] installed.
type Release struct {
	// Month is such as "2026-12".
	Month string
	Bytes int64
}

// Update downloads DB-IP's free city database for now's month, or else for the
// month before, checks it and moves it to path in one step. On any failure the
// file at path stays as it was.
func Update(ctx context.Context, path string, now time.Time, opts UpdateOptions) (Release, error) {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(opts.Timeout, defaultTimeout))
	defer cancel()
	opts.BaseURL = strings.TrimRight(cmp.Or(opts.BaseURL, DefaultBaseURL), "/")
	opts.MaxBytes = cmp.Or(opts.MaxBytes, defaultMaxBytes)

	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return Release{}, err
	}
	removeAbandoned(path)
	temp, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.part")
	if err != nil {
		return Release{}, err
	}
	defer func() {
		_ = temp.Close()
		_ = os.Remove(temp.Name())
	}()

	now = now.UTC()
	release, err := download(ctx, temp, now, opts)
	if errors.Is(err, ErrNotPublished) {
		release, err = download(ctx, temp, now.AddDate(0, 0, -now.Day()), opts)
	}
	if err != nil {
		return Release{}, err
	}
	if err := verify(ctx, temp.Name()); err != nil {
		return Release{}, err
	}
	// Readable by all: the data is public, and root may be updating it for the service's user.
	if err := errors.Join(temp.Chmod(0o644), temp.Sync()); err != nil {
		return Release{}, err
	}
	if err := os.Rename(temp.Name(), path); err != nil {
		return Release{}, err
	}
	return release, nil
}

// removeAbandoned deletes what updates that were killed have left behind.
func removeAbandoned(path string) {
	parts, _ := filepath.Glob(path + ".*.part")
	for _, part := range parts {
		if info, err := os.Stat(part); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
			_ = os.Remove(part)
		}
	}
}

func download(ctx context.Context, to io.Writer, day time.Time, opts UpdateOptions) (Release, error) {
	month := day.Format("2006-01")
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, opts.BaseURL+"/dbip-city-lite-"+month+".mmdb.gz", nil)
	if err != nil {
		return Release{}, err
	}
	req.Header.Set("Accept-Encoding", "identity") // we unpack it ourselves
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return Release{}, err
	}
	defer func() { _ = resp.Body.Close() }()

	switch {
	case resp.StatusCode == http.StatusNotFound, resp.StatusCode == http.StatusForbidden:
		return Release{}, fmt.Errorf("%w: %s answered %s", ErrNotPublished, req.URL.Redacted(), resp.Status)
	case resp.StatusCode != http.StatusOK:
		return Release{}, fmt.Errorf("%s answered %s", req.URL.Redacted(), resp.Status)
	}
	packed := &meter{from: resp.Body, limit: opts.MaxBytes, total: resp.ContentLength, progress: opts.Progress}
	unpacked, err := gzip.NewReader(packed)
	var size int64
	if err == nil {
		size, err = io.Copy(to, &meter{from: unpacked, limit: opts.MaxBytes})
	}
	switch {
	case err == nil:
		return Release{Month: month, Bytes: size}, nil
	case errors.Is(err, gzip.ErrHeader), errors.Is(err, gzip.ErrChecksum), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return Release{}, fmt.Errorf("%w: %w", ErrDamaged, err)
	default:
		return Release{}, fmt.Errorf("download %s: %w", req.URL.Redacted(), err)
	}
}

// meter counts what is read through it, and stops at a limit.
type meter struct {
	from               io.Reader
	read, limit, total int64
	progress           func(received, total int64)
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.from.Read(p)
	m.read += int64(n)
	if m.read > m.limit {
		return 0, fmt.Errorf("%w: over %d bytes", ErrTooLarge, m.limit)
	}
	if m.progress != nil && n > 0 {
		m.progress(m.read, m.total)
	}
	return n, err
}

// verify walks the whole search tree and wants a place in it. The library's own
// Verify would also refuse files that merely differ from MaxMind's conventions.
func verify(ctx context.Context, path string) error {
	db, err := maxminddb.Open(path)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	defer func() { _ = db.Close() }()

	hasPlace := false
	for network := range db.Networks() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := network.Err(); err != nil {
			return fmt.Errorf("%w: %w", ErrDamaged, err)
		}
		if !hasPlace {
			_, hasPlace = decodePlace(network)
		}
	}
	if !hasPlace {
		return fmt.Errorf("%w: it has no coordinates", ErrDamaged)
	}
	return nil
}
