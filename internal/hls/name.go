package hls

import "strings"

// IsDraft reports whether a directory's name is that of a [Draft]'s working files.
func IsDraft(name string) bool { return strings.Contains(name, draftInfix) }
