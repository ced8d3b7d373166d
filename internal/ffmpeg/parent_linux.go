package ffmpeg

import "syscall"

// dieWithParent keeps an encode from running on for hours after a crash.
func dieWithParent() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
