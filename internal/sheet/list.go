package sheet

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/text"
)

const (
	// sampleRows is how many rows decide a table's layout.
	sampleRows = 100
	// maxValue is how much of a rejected row is quoted, in runes.
	maxValue = 80
)

// roundedPhone is 9.98901E+11 after a spreadsheet has opened and saved it again.
var roundedPhone = regexp.MustCompile(`^998\d{3}0{6}$`)

// record is a row of a table that has something in it.
type record struct {
	line  int
	cells []string
}

// newRecord tidies cells, and drops the empty ones at the end.
func newRecord(line int, cells []string) record {
	for i, cell := range cells {
		if cell != "" {
			cells[i] = unguard(strings.TrimFunc(text.Clean(cell), isPadding))
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return record{line, cells}
}

func isPadding(r rune) bool {
	return strings.ContainsRune(" \u00a0\ufeff\u200b\u200e\u200f\u202a\u202c", r)
}

func (r record) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// table yields records one at a time, and then io.EOF.
type table interface {
	next() (record, error)
}

func sample(t table) ([]record, error) {
	var head []record
	for len(head) < sampleRows {
		r, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		head = append(head, r)
	}
	return head, nil
}

func readTable(t table) (List, error) {
	head, err := sample(t)
	if err != nil {
		return List{}, err
	}
	layout, err := detectLayout(head)
	if err != nil {
		return List{}, err
	}
	b := builder{layout: layout, firstLine: map[string]int{}}
	for _, r := range head {
		b.add(r)
	}
	for b.count() <= MaxRows {
		r, err := t.next()
		switch {
		case errors.Is(err, io.EOF) && b.count() == 0:
			return List{}, ErrEmpty
		case errors.Is(err, io.EOF):
			return b.list, nil
		case err != nil:
			return List{}, err
		}
		b.add(r)
	}
	return List{}, ErrTooManyRows
}

// builder sorts records into rows and rejections.
type builder struct {
	layout
	list      List
	firstLine map[string]int // by phone
}

func (b *builder) count() int {
	return len(b.list.Rows) + len(b.list.Rejected)
}

func (b *builder) add(r record) {
	if r.line < b.header.line {
		if i := slices.IndexFunc(r.cells, looksLikePhone); i >= 0 {
			b.reject(r, r.cells[i], AboveHeader, 0)
		}
		return
	}
	if slices.Equal(r.cells, b.header.cells) { // also where pasted-together lists repeat it
		return
	}
	typed := r.cell(b.phone)
	if typed == "" {
		b.reject(r, strings.Join(r.cells, " "), PhoneMissing, 0)
		return
	}
	e164, err := phone.Parse(typed)
	switch {
	case errors.Is(err, phone.ErrScientific), roundedPhone.MatchString(typed):
		b.reject(r, typed, PhoneScientific, 0)
	case errors.Is(err, phone.ErrTooShort):
		b.reject(r, typed, PhoneTooShort, 0)
	case err != nil:
		b.reject(r, typed, PhoneInvalid, 0)
	case b.firstLine[e164] != 0:
		b.reject(r, typed, Duplicate, b.firstLine[e164])
	default:
		b.firstLine[e164] = r.line
		b.list.Rows = append(b.list.Rows, Row{Line: r.line, Phone: e164, Name: b.name(r)})
	}
}

func (b *builder) reject(r record, value string, reason Reason, firstLine int) {
	value = text.Truncate(strings.TrimSpace(value), maxValue)
	b.list.Rejected = append(b.list.Rejected, Rejected{Line: r.line, Value: value, Reason: reason, FirstLine: firstLine})
}

// name joins the name columns, less one that a column of full names already includes.
func (b *builder) name(r record) string {
	var name string
	for _, column := range b.names {
		part := strings.Join(strings.Fields(r.cell(column)), " ")
		if !strings.Contains(name+" ", " "+part+" ") {
			name += " " + part
		}
	}
	return strings.TrimSpace(name)
}

func looksLikePhone(cell string) bool {
	_, err := phone.Parse(cell)
	return err == nil || errors.Is(err, phone.ErrScientific)
}
