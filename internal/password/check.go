package password

import (
	_ "embed"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/darsxona/darsxona/internal/text"
)

// The length of a password, in characters.
const (
	MinLength = 8
	MaxLength = 128
)

// The reasons for which [Check] refuses a password.
var (
	ErrTooShort = fmt.Errorf("password is shorter than %d characters", MinLength)
	ErrTooLong  = fmt.Errorf("password is longer than %d characters", MaxLength)
	ErrCommon   = errors.New("password is too common")
)

//go:embed common.txt
var commonFile string

var (
	// common holds whole passwords, and the words that people pad into one.
	common = strings.Fields(commonFile)
	// runs are the ways along an alphabet or a keyboard.
	runs = []string{
		"01234567890123456789", "12345678910", "abcdefghijklmnopqrstuvwxyz", "абвгдежзийклмнопрстуфхцчшщъыьэюя",
		"qwertyuiopasdfghjklzxcvbnm", "йцукенгшщзхъфывапролджэячсмитьбю", "1q2w3e4r5t6y7u8i9o0p", "q1w2e3r4t5y6u7i8o9p0",
		"1qaz2wsx3edc4rfv5tgb", "qazwsxedcrfvtgb", "1й2ц3у4к5е6н", "112233445566778899", "111222333444555", "!@#$%^&*()",
	}
	lookalikes   = strings.NewReplacer("@", "a", "0", "o", "$", "s", "3", "e")
	shortPadding = regexp.MustCompile(`^(\d{0,3}|(19|20)\d\d)$`)
)

// Check tells why a new password is not acceptable, or returns nil. It asks for
// no mix of characters, and refuses only what a guesser would try first.
func Check(password string) error {
	switch length := utf8.RuneCountInString(password); {
	case length < MinLength:
		return ErrTooShort
	case length > MaxLength:
		return ErrTooLong
	}
	folded := strings.NewReplacer(" ", "", "'", "").Replace(text.Fold(password))
	if obvious(folded) || paddedObvious(folded) {
		return ErrCommon
	}
	return nil
}

// obvious recognises a common word, a run, or a repetition of either.
func obvious(s string) bool {
	unit := repeatedUnit(s)
	if utf8.RuneCountInString(unit) <= 3 || slices.Contains(common, unit) || slices.Contains(common, lookalikes.Replace(unit)) {
		return true
	}
	backwards := []rune(unit)
	slices.Reverse(backwards)
	return slices.ContainsFunc(runs, func(run string) bool {
		return strings.Contains(run, unit) || strings.Contains(run, string(backwards))
	})
}

// paddedObvious recognises an obvious word with a year, a run of digits or a
// mark or two around it, such as "Toshkent2024!".
func paddedObvious(s string) bool {
	word := strings.TrimFunc(s, func(r rune) bool { return !unicode.IsLetter(r) })
	if word == "" {
		return false
	}
	padding := strings.Replace(s, word, "", 1)
	digits := strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, padding)
	marks := utf8.RuneCountInString(padding) - utf8.RuneCountInString(digits)
	if marks > 2 {
		return false
	}
	if utf8.RuneCountInString(word) <= 3 {
		return obvious(digits) // "a1234567", but not "xk_2019!"
	}
	return obvious(word) && (shortPadding.MatchString(digits) || obvious(digits))
}

// repeatedUnit returns the shortest string that s is a repetition of.
func repeatedUnit(s string) string {
	if s == "" {
		return s
	}
	return s[:strings.Index((s + s)[1:], s)+1]
}
