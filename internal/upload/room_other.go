//go:build !unix

package upload

// HasRoom cannot tell on this system, and leaves it to the write to fail.
func (f *Folder) HasRoom(int64) bool { return true }
