package text

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// apostrophes are the marks that people type in oʻ, gʻ and maʼlumot.
const apostrophes = "'ʻʼ‘’`´"

// Fold returns the form in which text is searched: lower case, with one kind
// of apostrophe, е for ё, single spaces and no invisible marks.
func Fold(s string) string {
	// Before normalising, which would split ´ into a space and an accent.
	s = strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune(apostrophes, r):
			return '\''
		case unicode.IsSpace(r):
			return ' '
		case invisible(r):
			return -1
		default:
			return r
		}
	}, s)
	s = strings.ReplaceAll(strings.ToLower(norm.NFKC.String(s)), "ё", "е")
	return strings.Join(strings.Fields(s), " ")
}

// NaturalCompare orders names as a person would: "Dars 2" before "dars 10".
// It returns zero only for equal strings, and suits slices.SortFunc.
func NaturalCompare(a, b string) int {
	x, y := Fold(a), Fold(b)
	for x != "" && y != "" {
		m, n := leadingDigits(x), leadingDigits(y)
		var order int
		if m == 0 || n == 0 {
			m, n = 1, 1
			order = cmp.Compare(x[0], y[0])
		} else {
			order = compareNumbers(x[:m], y[:n])
		}
		if order != 0 {
			return order
		}
		x, y = x[m:], y[n:]
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

func leadingDigits(s string) int {
	return len(s) - len(strings.TrimLeft(s, "0123456789"))
}

func compareNumbers(a, b string) int {
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
