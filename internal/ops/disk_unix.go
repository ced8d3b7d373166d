//go:build linux || darwin

package ops

import (
	"errors"
	"fmt"
	"syscall"
)

// MeasureDisk measures the file system that holds a path.
//
//nolint:unconvert // The fields' types differ between systems.
func MeasureDisk(path string) (Disk, error) {
	var file syscall.Stat_t
	var system syscall.Statfs_t
	if err := errors.Join(syscall.Stat(path, &file), syscall.Statfs(path, &system)); err != nil {
		return Disk{}, fmt.Errorf("measure the disk of %s: %w", path, err)
	}
	free, used := int64(system.Bavail)*int64(system.Bsize), int64(system.Blocks-system.Bfree)*int64(system.Bsize)
	return Disk{Path: path, Free: free, Total: used + free, device: uint64(file.Dev)}, nil
}
