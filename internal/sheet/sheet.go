// Package sheet reads lists of learners as spreadsheets really save them, and
// writes tables that spreadsheets open correctly.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// The limits of an import.
const (
	MaxRows    = 100_000
	MaxColumns = 256
	MaxBytes   = 32 << 20
	// MaxUnpackedBytes bounds what an XLSX file may inflate to.
	MaxUnpackedBytes = 128 << 20
)

// The reasons for which a whole file is refused.
var (
	ErrEmpty          = errors.New("the file has no rows")
	ErrTooLarge       = fmt.Errorf("the file is over %d MB, or unpacks to over %d MB", MaxBytes>>20, MaxUnpackedBytes>>20)
	ErrTooManyRows    = fmt.Errorf("the file has over %d rows", MaxRows)
	ErrTooManyColumns = fmt.Errorf("the file has over %d columns", MaxColumns)
	ErrOldExcel       = errors.New("the file is an old .xls or is protected by a password: save it as a plain .xlsx")
	ErrFormat         = errors.New("the file is neither CSV nor XLSX, or is damaged")
	ErrEncoding       = errors.New(`the file's encoding is not recognised: save it as "CSV UTF-8" or .xlsx`)
	ErrNoPhoneColumn  = errors.New(`no column of phones was found: head it "Phone", "Telefon" or "Телефон"`)
	ErrAmbiguous      = errors.New(`several columns look like phones: head the right one "Phone", "Telefon" or "Телефон"`)
)

// Reason is the stable code of why a row was rejected.
type Reason string

// The reasons for which one row is rejected.
const (
	PhoneMissing    Reason = "phone_missing"
	PhoneTooShort   Reason = "phone_too_short"
	PhoneScientific Reason = "phone_scientific"
	PhoneInvalid    Reason = "phone_invalid"
	Duplicate       Reason = "duplicate"
	// AboveHeader is a phone in the title, such as the school's own.
	AboveHeader Reason = "above_header"
)

// Row is one learner.
type Row struct {
	// Line counts from 1, as an editor or the spreadsheet does.
	Line int
	// Phone is in E.164 form, and unique within its List.
	Phone string
	Name  string
}

// Rejected is a row that names no new learner.
type Rejected struct {
	Line int
	// Value is the phone as written, or the row's text if there is none.
	Value  string
	Reason Reason
	// FirstLine is where a Duplicate's phone first appeared.
	FirstLine int
}

// List is what a file holds.
type List struct {
	Rows     []Row
	Rejected []Rejected
	// Sheet is the worksheet that was read, and OtherSheets the visible ones
	// that were not, which the person importing should be told of.
	Sheet       string
	OtherSheets []string
}

// Read reads a CSV or XLSX file, telling them apart by content. The header is
// optional, and may be in Uzbek, Russian or English, below a title.
func Read(r io.Reader) (List, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	switch {
	case err != nil:
		return List{}, fmt.Errorf("read the file: %w", err)
	case len(data) > MaxBytes:
		return List{}, ErrTooLarge
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readXLSX(data)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return List{}, ErrOldExcel
	default:
		return readCSV(data)
	}
}
