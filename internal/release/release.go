// Package release says which build of Darsxona is running.
package release

import (
	"cmp"
	"runtime/debug"
)

// version is set by builds that have no git history to go by:
//
//	go build -ldflags "-X github.com/darsxona/darsxona/internal/release.version=v1.2.0"
var version string

// Version returns the version given to the linker, or else the one that Go
// derived from the git tag and commit.
func Version() string {
	var stamped string
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" {
		stamped = info.Main.Version
	}
	return cmp.Or(version, stamped, "unversioned")
}
