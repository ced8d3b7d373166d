package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// storedExponent is how Google Sheets and Java libraries store a long number,
// with all its digits. Excel's lossy display form has a plus after the E.
var storedExponent = regexp.MustCompile(`^\d\.\d+E\d{1,2}$`)

// readXLSX reads the first visible worksheet that holds a list.
func readXLSX(data []byte) (List, error) {
	if err := checkUnpackedSize(data); err != nil {
		return List{}, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: MaxUnpackedBytes, UnzipXMLSizeLimit: MaxUnpackedBytes,
	})
	if err != nil {
		return List{}, fmt.Errorf("%w: %w", ErrFormat, err)
	}
	defer func() { _ = book.Close() }()

	names := slices.DeleteFunc(book.GetSheetList(), func(name string) bool {
		visible, err := book.GetSheetVisible(name)
		return err != nil || !visible
	})
	if len(names) == 0 {
		return List{}, ErrFormat
	}
	refusal := ErrEmpty
	for i, name := range names {
		list, err := readWorksheet(book, name)
		switch {
		case err == nil:
			list.Sheet, list.OtherSheets = name, slices.Concat(names[:i], names[i+1:])
			return list, nil
		case errors.Is(err, ErrNoPhoneColumn):
			refusal = err
		case !errors.Is(err, ErrEmpty):
			return List{}, err
		}
	}
	return List{}, refusal
}

// checkUnpackedSize refuses a zip bomb before anything is inflated: archive/zip
// holds each entry to the size it declares.
func checkUnpackedSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("%w: %w", ErrFormat, err)
	}
	room := uint64(MaxUnpackedBytes)
	for _, entry := range archive.File {
		if entry.UncompressedSize64 > room {
			return ErrTooLarge
		}
		room -= entry.UncompressedSize64
	}
	return nil
}

func readWorksheet(book *excelize.File, name string) (List, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return List{}, fmt.Errorf("%w: %w", ErrFormat, err)
	}
	defer func() { _ = rows.Close() }()
	return readTable(&xlsxTable{rows: rows})
}

type xlsxTable struct {
	rows *excelize.Rows
	line int
	done bool
}

func (t *xlsxTable) next() (record, error) {
	for !t.done && t.rows.Next() {
		if t.line++; t.line > excelize.TotalRows {
			return record{}, ErrTooManyRows
		}
		cells, err := t.rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return record{}, fmt.Errorf("%w: %w", ErrFormat, err)
		}
		if len(cells) > MaxColumns {
			return record{}, ErrTooManyColumns
		}
		for i, cell := range cells {
			cells[i] = plainNumber(cell)
		}
		if r := newRecord(t.line, cells); len(r.cells) > 0 {
			return r, nil
		}
	}
	t.done = true
	if err := t.rows.Error(); err != nil {
		return record{}, fmt.Errorf("%w: %w", ErrFormat, err)
	}
	return record{}, io.EOF
}

func plainNumber(cell string) string {
	if !storedExponent.MatchString(cell) {
		return cell
	}
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return cell
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}
