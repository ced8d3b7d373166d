package sheet_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/sheet"
)

func write(t *testing.T, dialect sheet.Dialect, rows ...[]any) string {
	t.Helper()
	var file strings.Builder
	w := sheet.NewWriter(&file, dialect)
	for _, row := range rows {
		require.NoError(t, w.Write(row...))
	}
	require.NoError(t, w.Close())
	return file.String()
}

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	paid := time.Date(2027, time.March, 1, 9, 5, 0, 0, time.FixedZone("UZT", 5*3600))
	require.Equal(t,
		"\ufeff'=1+1,' =1,'@ali,'-x,'+998901234567,'998901234567,'007,\"Ali, Vali\",-500,2027-03-01 09:05:00,,\r\n",
		write(t, sheet.Standard, []any{
			"=1+1", " =1", "@ali", "-x", "+998901234567", "998901234567", "007", "Ali, Vali", int64(-500), paid, time.Time{}, nil,
		}))
}

func TestExcelDialectIsMarkedUTF16WithTabs(t *testing.T) {
	require.Equal(t, "\xff\xfea\x00\t\x00\x0e\x04\r\x00\n\x00", write(t, sheet.Excel, []any{"a", "Ў"}))
}

func TestExportReadsBack(t *testing.T) {
	for _, dialect := range []sheet.Dialect{sheet.Excel, sheet.Standard} {
		for _, name := range []string{"Gʻayrat O'ktamov", "Ўткир 🎓", `=SUM(1;2)`, "'=x", "'Ali'", `A "B", C; D`, ""} {
			list, err := read(write(t, dialect, []any{"ID", "Name", "Phone"}, []any{512345678, name, "+998901234567"}))
			require.NoError(t, err)
			require.Equal(t, sheet.List{Rows: []sheet.Row{{Line: 2, Phone: "+998901234567", Name: name}}}, list)
		}
	}
}
