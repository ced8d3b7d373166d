package ops

import (
	"errors"
	"io/fs"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/darsxona/darsxona/internal/config"
)

// Disk is the file system that holds Path.
type Disk struct {
	Path string
	// Free is in bytes, and leaves out what is reserved for root. So does Total.
	Free, Total int64

	device uint64
}

// UsedPercent is the figure that df shows.
func (d Disk) UsedPercent() int { return int(100 - 100*d.Free/max(d.Total, 1)) }

// Size returns a number of bytes as people read it.
func Size(bytes int64) string { return humanize.Bytes(uint64(max(bytes, 0))) }

// schoolDisks measures the disks that the school writes to, each once.
func schoolDisks(cfg *config.Config, measure func(string) (Disk, error)) (disks []Disk, err error) {
	for _, path := range []string{cfg.DataDir, cfg.MediaDir(), cfg.VideoDir(""), cfg.BackupsDir()} {
		disk, failure := measure(path)
		switch {
		case errors.Is(failure, fs.ErrNotExist), errors.Is(failure, errors.ErrUnsupported):
		case failure != nil:
			err = errors.Join(err, failure)
		case !slices.ContainsFunc(disks, func(known Disk) bool { return known.device == disk.device }):
			disks = append(disks, disk)
		}
	}
	return disks, err
}
