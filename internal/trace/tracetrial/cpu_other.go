//go:build !unix

package tracetrial

import "time"

// cpuTime falls back on the clock where a child's processor time cannot be had.
func cpuTime() time.Duration { return time.Duration(time.Now().UnixNano()) }
