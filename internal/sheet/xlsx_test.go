package sheet_test

import (
	"archive/zip"
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/darsxona/darsxona/internal/sheet"
)

func TestWorkbookIsReadFromItsFirstVisibleList(t *testing.T) {
	book := excelize.NewFile()
	fill := func(name string, rows map[string][]any) {
		_, err := book.NewSheet(name)
		require.NoError(t, err)
		for cell, row := range rows {
			require.NoError(t, book.SetSheetRow(name, cell, &row))
		}
	}
	fill("Sheet1", map[string][]any{"A1": {"Read me first"}})
	fill("Left", map[string][]any{"A1": {"Olim", 971112233}})
	fill("Guruh", map[string][]any{
		"A1": {"Kuzgi guruh"}, "B3": {"Ism", "Telefon"},
		"B4": {"Ali", 998901234567}, "B6": {"Vali"}, "B7": {"Lola", "9.98901E+11"},
	})
	require.NoError(t, book.SetSheetVisible("Left", false))
	require.NoError(t, book.SetCellDefault("Guruh", "C6", "9.989355501E11"))
	scientific, err := book.NewStyle(&excelize.Style{NumFmt: 11})
	require.NoError(t, err)
	require.NoError(t, book.SetCellStyle("Guruh", "C4", "C4", scientific))
	file, err := book.WriteToBuffer()
	require.NoError(t, err)

	list, err := sheet.Read(file)
	require.NoError(t, err)
	require.Equal(t, sheet.List{
		Rows:     []sheet.Row{{Line: 4, Phone: "+998901234567", Name: "Ali"}, {Line: 6, Phone: "+998935550100", Name: "Vali"}},
		Rejected: []sheet.Rejected{{Line: 7, Value: "9.98901E+11", Reason: sheet.PhoneScientific}},
		Sheet:    "Guruh", OtherSheets: []string{"Sheet1"},
	}, list)
}

func TestArchiveIsJudgedBeforeItIsUnpacked(t *testing.T) {
	for size, want := range map[uint64]error{sheet.MaxUnpackedBytes + 1: sheet.ErrTooLarge, 1 << 63: sheet.ErrTooLarge, 0: sheet.ErrFormat} {
		var file bytes.Buffer
		archive := zip.NewWriter(&file)
		_, err := archive.CreateRaw(&zip.FileHeader{Name: "content.xml", UncompressedSize64: size})
		require.NoError(t, err)
		require.NoError(t, archive.Close())

		_, err = sheet.Read(&file)
		require.ErrorIs(t, err, want)
	}
}
