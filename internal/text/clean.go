// Package text tidies, compares and converts what people type, in Uzbek,
// Russian and English.
package text

import (
	"strings"
	"unicode"
)

var (
	oneLine    = strings.NewReplacer("\n", " ", "\t", " ")
	lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")
)

// Clean prepares one typed line for storage. It trims the line, turns tabs and
// line breaks into spaces, and drops control characters and invalid UTF-8.
// Everything else stays exactly as typed.
func Clean(s string) string {
	return oneLine.Replace(CleanLines(s))
}

// CleanLines is [Clean] for text of several lines: it keeps tabs, and keeps
// every kind of line break as "\n".
func CleanLines(s string) string {
	s = lineBreaks.Replace(strings.ToValidUTF8(s, ""))
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, s))
}

// Truncate returns the first limit runes of s. It adds no ellipsis.
func Truncate(s string, limit int) string {
	for i := range s {
		if limit <= 0 {
			return s[:i]
		}
		limit--
	}
	return s
}

// Code returns a pasted code in upper case, without spaces, dashes and invisible marks.
func Code(pasted string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) || invisible(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, pasted)
}

func invisible(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector)
}
