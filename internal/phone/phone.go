// Package phone reads phone numbers as people type, paste and save them.
// A number without a country code is Uzbek. No error repeats the number.
package phone

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/nyaruka/phonenumbers"
	"golang.org/x/text/unicode/norm"
)

const (
	uzbekCode   = "998"
	uzbekDigits = 9
	// maxTyped is room for the longest number with any decoration, in bytes.
	maxTyped = 200
)

var (
	// ErrScientific means that a spreadsheet saved the number as 9.98901E+11 and lost its digits.
	ErrScientific = errors.New("phone number lost its digits to scientific notation")
	// ErrTooShort means that digits are missing.
	ErrTooShort = errors.New("phone number is too short")
	// ErrInvalid means that the text is not a phone number.
	ErrInvalid = errors.New("not a phone number")
)

var (
	scientific   = regexp.MustCompile(`^\+?(\d)(?:[.,](\d+))?[eE]\+?(\d{1,2})$`)
	zeroFraction = regexp.MustCompile(`^(\+?\d{9,}|\d{1,3}(?:[.,]\d{3}){2,})[.,]00?$`)
	separators   = strings.NewReplacer("-", "", ".", "", ",", "")
	digitsOnly   = regexp.MustCompile(`^\+?\d*$`)
	e164Digits   = regexp.MustCompile(`^[1-9]\d{6,14}$`)
)

// Parse returns the number in E.164 form, such as +998901234567.
func Parse(typed string) (string, error) {
	if len(typed) > maxTyped {
		return "", ErrInvalid
	}
	s := strings.TrimPrefix(strings.ToLower(strings.Map(dropDecoration, norm.NFKC.String(typed))), "tel:")
	s, err := undoSpreadsheet(s)
	if err != nil {
		return "", err
	}
	s = separators.Replace(s)
	if !digitsOnly.MatchString(s) {
		return "", ErrInvalid
	}

	digits, hasPlus := strings.CutPrefix(s, "+")
	switch {
	case len(digits) < uzbekDigits && !hasPlus:
		return "", ErrTooShort
	case hasPlus:
		return international(digits)
	case strings.HasPrefix(digits, "00"):
		return international(digits[2:])
	case len(digits) == uzbekDigits:
		return uzbek(digits)
	case len(digits) == uzbekDigits+1 && (digits[0] == '8' || digits[0] == '0'):
		return uzbek(digits[1:]) // a trunk prefix
	case len(digits) == uzbekDigits+1 && !strings.HasPrefix(digits, uzbekCode):
		return "", ErrInvalid // far likelier a slip of the finger than a short foreign number
	default:
		return international(digits)
	}
}

// FromTelegram returns a Telegram contact's number in E.164 form. Such a number
// always has its country code, and is real even if our numbering plans lack it.
func FromTelegram(number string) (string, error) {
	digits := strings.TrimPrefix(number, "+")
	if e164, err := Parse("+" + digits); err == nil {
		return e164, nil
	}
	if !e164Digits.MatchString(digits) || strings.HasPrefix(digits, uzbekCode) {
		return "", ErrInvalid
	}
	return "+" + digits, nil
}

// Format spaces an E.164 number for display: +998 90 123 45 67.
// Any other text is returned as it is.
func Format(e164 string) string {
	if n, ok := strings.CutPrefix(e164, "+"+uzbekCode); ok && len(n) == uzbekDigits {
		return strings.Join([]string{"+" + uzbekCode, n[:2], n[2:5], n[5:7], n[7:]}, " ")
	}
	number, err := phonenumbers.Parse(e164, "")
	if err != nil {
		return e164
	}
	return phonenumbers.Format(number, phonenumbers.INTERNATIONAL)
}

// dropDecoration removes spaces, brackets, invisible marks and the quoting
// that keeps a cell as text, and makes every dash a hyphen.
func dropDecoration(r rune) rune {
	switch {
	case unicode.IsSpace(r), unicode.Is(unicode.Cf, r), strings.ContainsRune(`()'’"=`, r):
		return -1
	case unicode.Is(unicode.Dash, r):
		return '-'
	default:
		return r
	}
}

// undoSpreadsheet restores the digits of a phone that was stored as a number.
func undoSpreadsheet(s string) (string, error) {
	if m := zeroFraction.FindStringSubmatch(s); m != nil {
		return m[1], nil
	}
	m := scientific.FindStringSubmatch(s)
	if m == nil {
		return s, nil
	}
	if strconv.Itoa(len(m[2])) != strings.TrimPrefix(m[3], "0") {
		return "", ErrScientific
	}
	return m[1] + m[2], nil // the exponent shows that every digit is there
}

// uzbek checks no operator prefix, because new ones keep appearing.
func uzbek(national string) (string, error) {
	switch {
	case len(national) < uzbekDigits:
		return "", ErrTooShort
	case len(national) > uzbekDigits, national[0] < '2':
		return "", ErrInvalid
	default:
		return "+" + uzbekCode + national, nil
	}
}

func international(digits string) (string, error) {
	if national, ok := strings.CutPrefix(digits, uzbekCode); ok {
		return uzbek(national)
	}
	number, err := phonenumbers.Parse("+"+digits, "")
	switch {
	case err != nil:
		return "", ErrInvalid
	case phonenumbers.IsValidNumber(number):
		return phonenumbers.Format(number, phonenumbers.E164), nil
	case phonenumbers.IsPossibleNumberWithReason(number) == phonenumbers.TOO_SHORT:
		return "", ErrTooShort
	default:
		return "", ErrInvalid
	}
}
