package sheet

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Dialect is a way of saving CSV.
type Dialect int

const (
	// Excel is UTF-16 with tabs, the one form that Excel splits and decodes
	// whatever its locale. A comma or a semicolon suits only some locales, and
	// a "sep=" line makes Excel ignore the byte-order mark.
	Excel Dialect = iota
	// Standard is UTF-8 with a byte-order mark and commas, for other programs.
	Standard
)

// ContentType returns the dialect's media type.
func (d Dialect) ContentType() string {
	if d == Excel {
		return "text/csv; charset=utf-16"
	}
	return "text/csv; charset=utf-8"
}

// needsGuard matches text that a spreadsheet would run as a formula, or turn
// into a number and so damage. Leading apostrophes are looked past, which lets
// unguard tell ours from the text's own.
var needsGuard = regexp.MustCompile(`^'*([\s\p{Z}]*[-=+@－＝＋＠]|[\t\r\n]|0\d+$|\d{12,}$|\d+[eE]\d+$)`)

// Writer writes a table as CSV.
type Writer struct {
	csv     *csv.Writer
	encoder io.Closer
}

// NewWriter returns a Writer, which must be closed.
func NewWriter(w io.Writer, dialect Dialect) *Writer {
	encoding, separator := unicode.UTF8BOM, ','
	if dialect == Excel {
		encoding, separator = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), '\t'
	}
	encoder := transform.NewWriter(w, encoding.NewEncoder())
	out := csv.NewWriter(encoder)
	out.Comma, out.UseCRLF = separator, true
	return &Writer{csv: out, encoder: encoder}
}

// Write writes one row. An int or int64 stays a number, and a time is written
// in its own zone; nil and the zero time are empty. Anything else is text, with
// an apostrophe in front if it looks like a formula, a phone or a long id.
func (w *Writer) Write(cells ...any) error {
	fields := make([]string, len(cells))
	for i, cell := range cells {
		switch v := cell.(type) {
		case nil:
		case int, int64:
			fields[i] = fmt.Sprint(v)
		case time.Time:
			if !v.IsZero() {
				fields[i] = v.Format(time.DateTime)
			}
		default:
			fields[i] = guard(fmt.Sprint(v))
		}
	}
	return w.csv.Write(fields)
}

// Close writes what is buffered. It leaves the underlying writer open.
func (w *Writer) Close() error {
	w.csv.Flush()
	if err := w.csv.Error(); err != nil {
		return err
	}
	return w.encoder.Close()
}

func guard(s string) string {
	if needsGuard.MatchString(s) {
		return "'" + s
	}
	return s
}

func unguard(s string) string {
	if rest, ok := strings.CutPrefix(s, "'"); ok && needsGuard.MatchString(rest) {
		return rest
	}
	return s
}
