package text

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const maxSlug = 64

// latin spells letters as the Uzbek Latin alphabet does, less its apostrophes.
var latin = map[rune]string{
	'а': "a", 'б': "b", 'в': "v", 'г': "g", 'д': "d", 'е': "e", 'ё': "yo", 'ж': "j", 'з': "z", 'и': "i",
	'й': "y", 'к': "k", 'л': "l", 'м': "m", 'н': "n", 'о': "o", 'п': "p", 'р': "r", 'с': "s", 'т': "t",
	'у': "u", 'ф': "f", 'х': "x", 'ц': "ts", 'ч': "ch", 'ш': "sh", 'щ': "sh", 'ъ': "", 'ы': "i", 'ь': "",
	'э': "e", 'ю': "yu", 'я': "ya", 'ў': "o", 'қ': "q", 'ғ': "g", 'ҳ': "h", 'ş': "sh", 'ç': "ch", 'ı': "i",
}

// Slug turns a title into at most 64 of a-z, 0-9 and single hyphens.
// It is empty when the title has nothing that can be spelled so.
func Slug(title string) string {
	var spelled strings.Builder
	for _, r := range strings.ToLower(norm.NFC.String(title)) {
		if letters, ok := latin[r]; ok {
			spelled.WriteString(letters)
		} else if !strings.ContainsRune(apostrophes, r) {
			spelled.WriteRune(r)
		}
	}
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(spelled.String()))
	words := strings.FieldsFunc(unaccented, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	return strings.TrimRight(Truncate(strings.Join(words, "-"), maxSlug), "-")
}
