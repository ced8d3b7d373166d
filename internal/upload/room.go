//go:build unix

package upload

import "syscall"

// reserve is left free for the database, so that an upload never stops the school.
const reserve = 256 << 20

// HasRoom reports whether the folder's disk can take size more bytes.
func (f *Folder) HasRoom(size int64) bool {
	var disk syscall.Statfs_t
	if syscall.Statfs(f.Dir, &disk) != nil {
		return true // writing will tell
	}
	return float64(size)+reserve <= float64(disk.Bavail)*float64(disk.Bsize)
}
