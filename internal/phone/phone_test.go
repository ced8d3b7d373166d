package phone_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/phone"
)

var spellings = map[string][]string{
	"+998935550172": {
		"+998935550172", " +998 (93) 555-01-72 ", "998935550172", "935550172", "93.555.01.72", "8 93 555 01 72",
		"093 555 01 72", "00998935550172", "\u202a+998 93 555 01 72\u202c", "+998\u00a093\u00a0555\u201101\u201172",
		"tel:+998935550172", "＋９９８９３５５５０１７２", "'+998935550172", `="+998935550172"`,
		"998935550172.0", "998935550172,00", "998,935,550,172.00", "9.98935550172E+11", "9,35550172E+08",
	},
	"+998935550100": {"93.555.01.00"},
	"+998998550172": {"99 855 01 72"},
	"+998885550172": {"88 555 01 72"},
	"+998205550172": {"+998 20 555 01 72"},
	"+79035550172":  {"+7 903 555-01-72", "79035550172"},
	"+905325550172": {"+90 532 555 01 72", "0090 532 555 01 72"},
}

func TestEverySpellingGivesTheSameNumber(t *testing.T) {
	for want, all := range spellings {
		for _, typed := range all {
			got, err := phone.Parse(typed)
			require.NoError(t, err, typed)
			require.Equal(t, want, got, typed)
		}
	}
}

func TestRefusalNamesTheCause(t *testing.T) {
	for want, all := range map[error][]string{
		phone.ErrScientific: {"9.98936E+11", "9,98936E+11", "1E+12"},
		phone.ErrTooShort:   {"", "93 555 01", "+998 93 555 01", "99893555017", "+7 903 555"},
		phone.ErrInvalid: {
			"ali@example.com", "93 555 O1 72", "135550172", "9355501722", "+9989355501722", "93+5550172",
			"935550172, 935550173", "+0123456789", strings.Repeat("9", 500),
		},
	} {
		for _, typed := range all {
			_, err := phone.Parse(typed)
			require.ErrorIs(t, err, want, typed)
		}
	}
}

func TestTelegramsNumbersAreNeverTakenForNationalOnes(t *testing.T) {
	for given, want := range map[string]string{
		"998935550172": "+998935550172", "+79035550172": "+79035550172", "376312345": "+376312345", "88801234567": "+88801234567",
	} {
		got, err := phone.FromTelegram(given)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	for _, given := range []string{"", "99893555", "call me"} {
		_, err := phone.FromTelegram(given)
		require.ErrorIs(t, err, phone.ErrInvalid)
	}
}

func TestFormatSpacesANumberAsItsCountryDoes(t *testing.T) {
	require.Equal(t, "+998 93 555 01 72", phone.Format("+998935550172"))
	require.Equal(t, "+7 903 555-01-72", phone.Format("+79035550172"))
	require.Empty(t, phone.Format(""))
}

// A parsed number is E.164, and reads back unchanged as stored and as shown.
func FuzzParse(f *testing.F) {
	for _, all := range spellings {
		for _, typed := range all {
			f.Add(typed)
		}
	}
	f.Fuzz(func(t *testing.T, typed string) {
		e164, err := phone.Parse(typed)
		if err != nil {
			require.Empty(t, e164)
			return
		}
		require.Regexp(t, `^\+[1-9]\d{5,18}$`, e164)
		for _, form := range []string{e164, phone.Format(e164)} {
			again, err := phone.Parse(form)
			require.NoError(t, err, form)
			require.Equal(t, e164, again)
		}
	})
}
