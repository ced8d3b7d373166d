package text_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/text"
)

func TestSearchIgnoresHowANameWasTyped(t *testing.T) {
	for _, mark := range "'ʻʼ‘’`´" {
		require.Equal(t, "g'ayrat aliyev", text.Fold(" G"+string(mark)+"AYRAT\u00a0\t Aliyev\u200e"))
	}
	require.Equal(t, "семен ўқғҳй", text.Fold("СЕМЁН ЎҚҒҲЙ"))
	require.Equal(t, "семен", text.Fold("Семе\u0308н"))
}

func TestCleanKeepsWhatWasMeant(t *testing.T) {
	for _, kept := range []string{"Oʻgʻiloy  O'ktam", "<b>+%&", "👩\u200d👩\u200d👧 ❤\ufe0f", "Ўткир"} {
		require.Equal(t, kept, text.Clean(" "+kept+"\n"))
	}
	require.Equal(t, "Ali Vali o", text.Clean("\x00 A\xffl\x1bi\r\nVali\to"))
	require.Equal(t, "a\n\n\tb\nc", text.CleanLines("\na\r\n\r\n\tb\x00\rc\n"))
}

func TestTruncateCountsRunes(t *testing.T) {
	require.Equal(t, "Ўт", text.Truncate("Ўткир", 2))
	require.Equal(t, "Ўткир", text.Truncate("Ўткир", 5))
	require.Empty(t, text.Truncate("Ўткир", 0))
}

func TestSlugSpellsBothAlphabetsAlike(t *testing.T) {
	for title, want := range map[string]string{
		"Oʻzbek tili: 1-qism!":     "ozbek-tili-1-qism",
		"Ўзбек тили: 1-қисм!":      "ozbek-tili-1-qism",
		"Объём и цвет":             "obyom-i-tsvet",
		"  Résumé / CV ":           "resume-cv",
		"🎬":                        "",
		strings.Repeat("abc ", 20): strings.Repeat("abc-", 15) + "abc",
	} {
		require.Equal(t, want, text.Slug(title))
	}
}

func TestLessonsSortByTheirNumbers(t *testing.T) {
	want := []string{"1.2", "1.10", "Dars", "Dars 02", "Dars 2", "dars 2a", "Dars 10", "dars 99999999999999999999", "Дарс 1"}
	got := slices.Clone(want)
	slices.Reverse(got)
	slices.SortFunc(got, text.NaturalCompare)
	require.Equal(t, want, got)
}

func TestEmailHasOneSpelling(t *testing.T) {
	for _, typed := range []string{" Ali+1@Mail.UZ\u00a0", "\u202aali+1@mail.uz\u202c", "mailto:ali+1@mail.uz", "Ali <ali+1@mail.uz>"} {
		got, err := text.Email(typed)
		require.NoError(t, err, typed)
		require.Equal(t, "ali+1@mail.uz", got)
	}
	got, err := text.Email("ali@почта.рф")
	require.NoError(t, err)
	require.Equal(t, "ali@xn--80a1acny.xn--p1ai", got)

	for _, typed := range []string{
		"", "ali", "ali@mail", "ali@mail..uz", "a li@mail.uz", `"a b"@mail.uz`, "али@mail.uz", "a@b.uz, c@d.uz",
		"a@b.uz\r\nBcc: c@d.uz", "a@[127.0.0.1]", strings.Repeat("a", 65) + "@mail.uz",
	} {
		_, err := text.Email(typed)
		require.ErrorIs(t, err, text.ErrEmail, typed)
	}
}

func TestPastedCodeLosesItsDecoration(t *testing.T) {
	require.Equal(t, "AB12CD", text.Code("\u200e ab-12\u00a0c–d\u200b\n"))
}
