package roster

import (
	"errors"
	"io"
	"os"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/internal/upload"
)

// refusals translates the reasons for which a whole file is refused.
var refusals = map[error]*fault.Error{
	sheet.ErrTooLarge:       fault.ErrTooLarge.Saying(i18n.M("admin.sheet.too_large", "Limit", sheet.MaxBytes>>20, "Unpacked", sheet.MaxUnpackedBytes>>20)),
	sheet.ErrTooManyRows:    fault.ErrTooLarge.Saying(i18n.M("admin.sheet.too_many_rows", "Limit", i18n.Number(sheet.MaxRows))),
	sheet.ErrTooManyColumns: fault.ErrTooLarge.Saying(i18n.M("admin.sheet.too_many_columns", "Limit", sheet.MaxColumns)),
	sheet.ErrEmpty:          fault.Field("file", i18n.M("admin.sheet.empty")),
	sheet.ErrOldExcel:       fault.Field("file", i18n.M("admin.sheet.old_excel")),
	sheet.ErrFormat:         fault.Field("file", i18n.M("admin.sheet.format")),
	sheet.ErrEncoding:       fault.Field("file", i18n.M("admin.sheet.encoding")),
	sheet.ErrNoPhoneColumn:  fault.Field("file", i18n.M("admin.sheet.no_phones")),
	sheet.ErrAmbiguous:      fault.Field("file", i18n.M("admin.sheet.ambiguous")),
}

// Read reads a CSV or XLSX file of learners, or refuses it with the cause.
func Read(file io.Reader) (sheet.List, error) {
	list, err := sheet.Read(file)
	for cause, refusal := range refusals {
		if errors.Is(err, cause) {
			return list, refusal
		}
	}
	return list, err
}

// Preview reads an uploaded file of learners, and changes nothing.
func (s *Service) Preview(uploadID string) (*upload.File, sheet.List, error) {
	uploaded, err := s.Uploads.Finished(uploadID, upload.Learners)
	if err != nil {
		return nil, sheet.List{}, err
	}
	file, err := os.Open(uploaded.Path)
	if err != nil {
		return nil, sheet.List{}, err
	}
	defer file.Close()
	list, err := Read(file)
	return uploaded, list, err
}

// Explain says why a row was rejected.
func Explain(row sheet.Rejected) i18n.Text {
	return i18n.M("admin.rejected."+string(row.Reason), "Line", row.FirstLine)
}
