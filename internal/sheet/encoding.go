package sheet

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffBytes is how much of a file is looked at to tell what it is.
const sniffBytes = 64 << 10

var (
	otherFormat = regexp.MustCompile(`^\s*(%PDF-|\{\\rtf|<\?xml|(?i:<!doctype|<html|<table))|[\x01-\x08]`)
	anyWord     = regexp.MustCompile(`[^\x00-\x40\x5b-\x60\x7b-\x7f\s\x{a0}«»‘’“”–—…№]+`)
	// cyrillicWord is a word as people capitalise them; a wrong code page yields few.
	cyrillicWord = regexp.MustCompile(`^([А-ЯЁЎ]?[а-яёў]*|[А-ЯЁЎ]+)$`)
)

// decodeText returns a text file's content, with "\n" ending its lines.
func decodeText(data []byte) (string, error) {
	enc := detectEncoding(data)
	decoded, err := enc.NewDecoder().Bytes(data)
	if err != nil {
		return "", ErrEncoding
	}
	if otherFormat.Match(decoded[:min(len(decoded), sniffBytes)]) {
		return "", ErrFormat
	}
	if enc == charmap.Windows1251 && !readsAsCyrillic(decoded) {
		return "", ErrEncoding
	}
	content := strings.Trim(string(decoded), "\ufeff\x00\x1a") // 0x1A ends a DOS file
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(content), nil
}

func detectEncoding(data []byte) encoding.Encoding {
	// Digits and separators give unmarked UTF-16 a zero byte on one side.
	var zeros [2]int
	head := data[:min(len(data), sniffBytes)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zeros[1]-zeros[0] > len(head)/16+1:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[0]-zeros[1] > len(head)/16+1:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return encoding.Nop
	default:
		return charmap.Windows1251
	}
}

// readsAsCyrillic checks the guess of Windows-1251, since nothing in a file
// marks its code page and a wrong guess would garble every name.
func readsAsCyrillic(decoded []byte) bool {
	sound, garbled := 0, 0
	for line := range bytes.Lines(decoded) {
		if utf8.RuneCount(line) == len(line) {
			continue
		}
		for _, word := range anyWord.FindAll(line, MaxColumns) {
			switch {
			case utf8.RuneCount(word) == len(word):
			case cyrillicWord.Match(word):
				sound++
			default:
				garbled++
			}
		}
		if sound+garbled > 1000 {
			break
		}
	}
	return garbled*4 <= sound
}
