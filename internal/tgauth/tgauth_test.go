package tgauth_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgauth"
)

var verifier = tgauth.NewVerifier(token)

func widgetFields(t testing.TB) map[string]string {
	t.Helper()
	fields, err := tgauth.WidgetFields([]byte(widgetJSON), "device", "restore")
	require.NoError(t, err)
	return fields
}

func TestInitDataNamesItsUserAsTyped(t *testing.T) {
	login, err := verifier.InitData(initData, signedAt)
	require.NoError(t, err)
	require.Equal(t, tgauth.User{
		ID: 1<<52 - 1, FirstName: "Gʻayrat +%&", LastName: "A/B", Username: "gayrat", Language: "uz", AllowsWrite: true,
	}, login.User)
	require.Equal(t, "course-7", login.StartParam)
	require.Equal(t, signedAt.Add(24*time.Hour), login.ExpiresAt)

	login, err = verifier.InitData(quotedInitData, signedAt)
	require.NoError(t, err)
	require.Equal(t, tgauth.User{ID: 77, FirstName: "Ali", AllowsWrite: true}, login.User)
}

func TestRewritingAPayloadDoesNotMakeItNew(t *testing.T) {
	digest := func(raw string) string {
		login, err := verifier.InitData(raw, signedAt)
		require.NoError(t, err)
		return login.Digest
	}
	parts := strings.Split(initData, "&")
	slices.Reverse(parts)
	for _, same := range []string{
		strings.Join(parts, "&"),
		strings.Replace(initData, "%20", "+", 1),
		strings.Replace(initData, "course", "%63ourse", 1),
		strings.Replace(initData, initDataHash, strings.ToUpper(initDataHash), 1),
		initData + "&",
	} {
		require.Equal(t, digest(initData), digest(same))
	}
	require.NotEqual(t, digest(initData), digest(quotedInitData))
	require.NotEqual(t, initDataHash, digest(initData))
}

func TestAlteredInitDataIsRefused(t *testing.T) {
	for name, raw := range map[string]string{
		"empty":         "",
		"another user":  strings.Replace(initData, "495", "494", 1),
		"added field":   initData + "&admin=1",
		"dropped field": strings.Replace(initData, "&signature=c2ln", "", 1),
		"repeated key":  initData + "&start_param=course-7",
		"short hash":    initData[:len(initData)-2],
		"no date":       undatedInitData,
		"a contact":     contact,
		"too long":      initData + strings.Repeat("&", 16<<10),
		"merged fields": strings.NewReplacer("&start_param=course-7", "", "c2ln", "c2ln%0Astart_param=course-7").Replace(initData),
	} {
		_, err := verifier.InitData(raw, signedAt)
		require.ErrorIs(t, err, tgauth.ErrInvalid, name)
	}
}

func TestOnlyOurOwnBotsSignatureCounts(t *testing.T) {
	_, err := tgauth.NewVerifier("7000000002:other").InitData(initData, signedAt)
	require.ErrorIs(t, err, tgauth.ErrInvalid)
	_, err = tgauth.NewVerifier("").InitData(emptyTokenInitData, signedAt)
	require.ErrorIs(t, err, tgauth.ErrInvalid)
}

func TestPayloadsExpire(t *testing.T) {
	for _, kind := range []struct {
		lifetime time.Duration
		check    func(time.Time) error
	}{
		{24 * time.Hour, func(now time.Time) error { _, err := verifier.InitData(initData, now); return err }},
		{10 * time.Minute, func(now time.Time) error { _, err := verifier.Widget(widgetFields(t), now); return err }},
		{10 * time.Minute, func(now time.Time) error { _, err := verifier.Contact(contact, now); return err }},
	} {
		require.NoError(t, kind.check(signedAt.Add(kind.lifetime)))
		require.ErrorIs(t, kind.check(signedAt.Add(kind.lifetime+time.Second)), tgauth.ErrExpired)
		require.NoError(t, kind.check(signedAt.Add(-10*time.Second)))
		require.ErrorIs(t, kind.check(signedAt.Add(-11*time.Second)), tgauth.ErrExpired)
	}
}

func TestWidgetKeepsEveryDigitOfTheID(t *testing.T) {
	fields := widgetFields(t)
	login, err := verifier.Widget(fields, signedAt)
	require.NoError(t, err)
	require.Equal(t, tgauth.User{ID: 1<<53 + 1, FirstName: "Олим", Username: "olim"}, login.User)

	fields["id"] = "1"
	_, err = verifier.Widget(fields, signedAt)
	require.ErrorIs(t, err, tgauth.ErrInvalid)
}

func TestWidgetFieldsComeFromAFlatObject(t *testing.T) {
	for _, body := range []string{"", "null", "[]", `{"id":1} x`, `{"id":[1]}`, `{"id": {}}`} {
		_, err := tgauth.WidgetFields([]byte(body))
		require.ErrorIs(t, err, tgauth.ErrInvalid, body)
	}
}

func TestContactGivesThePhoneAndItsOwner(t *testing.T) {
	got, err := verifier.Contact(contact, signedAt)
	require.NoError(t, err)
	require.Equal(t, tgauth.Contact{UserID: 77, Phone: "998901234567", FirstName: "Ali"}, got)

	_, err = verifier.Contact(initData, signedAt)
	require.ErrorIs(t, err, tgauth.ErrInvalid, "initData shares the key, but is no contact")
}

// Whatever is accepted must be the one signed login, down to its digest.
func FuzzInitData(f *testing.F) {
	want, err := verifier.InitData(initData, signedAt)
	require.NoError(f, err)
	f.Add(initData)
	f.Add(contact)
	f.Fuzz(func(t *testing.T, raw string) {
		got, err := verifier.InitData(raw, signedAt)
		if err != nil {
			require.ErrorIs(t, err, tgauth.ErrInvalid)
			return
		}
		require.Equal(t, want, got)
	})
}

func FuzzWidget(f *testing.F) {
	want, err := verifier.Widget(widgetFields(f), signedAt)
	require.NoError(f, err)
	f.Add([]byte(widgetJSON))
	f.Fuzz(func(t *testing.T, body []byte) {
		var got tgauth.Login
		fields, err := tgauth.WidgetFields(body, "device", "restore")
		if err == nil {
			got, err = verifier.Widget(fields, signedAt)
		}
		if err != nil {
			require.ErrorIs(t, err, tgauth.ErrInvalid)
			return
		}
		require.Equal(t, want, got)
	})
}
