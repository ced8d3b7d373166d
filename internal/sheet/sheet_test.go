package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/darsxona/darsxona/internal/sheet"
)

const clean = "Name,Phone\nAli Valiyev,+998901234567\nОльга Петрова,+998935550172\n"

var cleanLearners = []string{"+998901234567 Ali Valiyev", "+998935550172 Ольга Петрова"}

func read(file string) (sheet.List, error) {
	return sheet.Read(strings.NewReader(file))
}

func learners(list sheet.List) (all []string) {
	for _, row := range list.Rows {
		all = append(all, strings.TrimSpace(row.Phone+" "+row.Name))
	}
	return all
}

func encode(t *testing.T, enc encoding.Encoding, s string) string {
	t.Helper()
	encoded, err := enc.NewEncoder().String(s)
	require.NoError(t, err)
	return encoded
}

func numbered(rows int) string {
	var file strings.Builder
	file.WriteString("Phone,Name\n")
	for i := range rows {
		fmt.Fprintf(&file, "90%07d,Ali\n", i)
	}
	return file.String()
}

func TestEveryWayOfSavingGivesTheSameLearners(t *testing.T) {
	body := strings.TrimPrefix(clean, "Name,Phone\n")
	for name, file := range map[string]string{
		"clean":            clean,
		"BOM and CRLF":     "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16 with tabs": encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, ",", "\t")),
		"unmarked UTF-16":  encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1251":     encode(t, charmap.Windows1251, strings.ReplaceAll("ФИО,ТЕЛЕФОН\n"+body, ",", ";")),
		"sep line":         "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
		"title and gaps":   "Telefon roʻyxati, 2027\n,\n\n" + strings.ReplaceAll(clean, "\n", ",,\n\n"),
		"Uzbek header":     "F.I.Sh.,Telefon raqami\n" + body,
		"no header":        body,
		"repeated header":  strings.Replace(clean, "Ольга", "Name,Phone\nОльга", 1),
		"quoted":           "Name, Phone\n\"Ali\nValiyev\" , \"998901234567.0\"\n \"Ольга Петрова\",93 555 01 72",
		"two name columns": "№;Фамилия;Имя;Номер\n1;Valiyev;Ali;901234567\n2;Петрова;Ольга;935550172\n",
		"first and last":   "last_name,first_name,phone_number\nValiyev,Ali,901234567\nПетрова,Ольга,935550172\n",
		"full and last":    "Full name,Surname,Mobile\nAli Valiyev,Valiyev,901234567\nОльга Петрова,Петрова,935550172\n",
		"unheaded names":   "1;Ali;Valiyev;901234567;Toshkent\n2;Ольга;Петрова;935550172;Nukus\n",
		"others' columns": "Telegram ID,Course name,Ota-ona telefoni,Student,Tel.\n" +
			"512345678,Go,971112233,Ali Valiyev,901234567\n612345678,Go,971112244,Ольга Петрова,935550172\n",
	} {
		list, err := read(file)
		assert.NoError(t, err, name)
		assert.Equal(t, cleanLearners, learners(list), name)
		assert.Empty(t, list.Rejected, name)
	}
}

func TestBadRowsAreListedWithLineAndReason(t *testing.T) {
	list, err := read(`Maktab;71 200 00 01
Ism;Telefon
"Ali
Vali";90 123 45 67

Olim;
Aziz;90 123
Lola;9,98901E+11
Zilola;998901000000
Umid;telefon yoʻq
Ali;+998901234567
`)
	require.NoError(t, err)
	require.Equal(t, []sheet.Row{{Line: 3, Phone: "+998901234567", Name: "Ali Vali"}}, list.Rows)
	require.Equal(t, []sheet.Rejected{
		{Line: 1, Value: "71 200 00 01", Reason: sheet.AboveHeader},
		{Line: 6, Value: "Olim", Reason: sheet.PhoneMissing},
		{Line: 7, Value: "90 123", Reason: sheet.PhoneTooShort},
		{Line: 8, Value: "9,98901E+11", Reason: sheet.PhoneScientific},
		{Line: 9, Value: "998901000000", Reason: sheet.PhoneScientific},
		{Line: 10, Value: "telefon yoʻq", Reason: sheet.PhoneInvalid},
		{Line: 11, Value: "+998901234567", Reason: sheet.Duplicate, FirstLine: 3},
	}, list.Rejected)
}

func TestStrayQuoteSwallowsNoRows(t *testing.T) {
	list, err := read("Name,Phone\n\"Bek\" Ali,901234561\n\"Vali,901234562\nOlim,901234563\n\"A \"\"B\"\", C\",901234564\n")
	require.NoError(t, err)
	require.Equal(t, []string{
		`+998901234561 "Bek" Ali`, `+998901234562 "Vali`, "+998901234563 Olim", `+998901234564 A "B", C`,
	}, learners(list))
}

func TestUnreadableFileIsRefusedWithItsCause(t *testing.T) {
	for want, files := range map[error][]string{
		sheet.ErrEmpty:          {"", "\ufeff\n,,\n", "Name,Phone\n"},
		sheet.ErrOldExcel:       {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"},
		sheet.ErrFormat:         {"%PDF-1.7\n", "<html><table>", "\x89PNG\r\n\x1a\n\x00\x00\x01\x02", "PK\x03\x04cut short"},
		sheet.ErrNoPhoneColumn:  {"Ali\nVali\n", "Name,Telegram ID\nAli,512345678\n"},
		sheet.ErrAmbiguous:      {"512345678,Ali,901234567\n"},
		sheet.ErrTooLarge:       {strings.Repeat("x", sheet.MaxBytes+1)},
		sheet.ErrTooManyColumns: {strings.Repeat("x,", sheet.MaxColumns) + "x"},
		sheet.ErrEncoding: {
			encode(t, charmap.KOI8R, clean), encode(t, charmap.CodePage866, clean), clean + "\xff",
			encode(t, charmap.Windows1252, "José Müller,901234567"),
		},
	} {
		for i, file := range files {
			_, err := read(file)
			assert.ErrorIs(t, err, want, "file %d", i)
		}
	}
}

func TestRowLimitIsExact(t *testing.T) {
	list, err := read(numbered(sheet.MaxRows))
	require.NoError(t, err)
	require.Len(t, list.Rows, sheet.MaxRows)

	_, err = read(numbered(sheet.MaxRows + 1))
	require.ErrorIs(t, err, sheet.ErrTooManyRows)
}

func FuzzRead(f *testing.F) {
	f.Add(clean)
	f.Add("sep=;\n\"Ism\";Telefon\n\"A\"\"\nB\";9,98901E+11\n")
	f.Fuzz(func(t *testing.T, file string) {
		list, _ := read(file)
		line := 0
		for _, row := range list.Rows {
			require.Greater(t, row.Line, line)
			require.Regexp(t, `^\+\d+$`, row.Phone)
			line = row.Line
		}
	})
}

func BenchmarkReadLargestCSV(b *testing.B) {
	file := numbered(sheet.MaxRows)
	for b.Loop() {
		_, err := read(file)
		require.NoError(b, err)
	}
}
